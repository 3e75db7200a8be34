import { Command, CommanderError } from "commander";
import { VERSION } from "../version.js";
import { codeOf } from "../workspace/disk.js";
import { errorMessage } from "../workspace/error-message.js";
import { addCheckCommand } from "./check-command.js";
import { EXIT } from "./exit.js";
import { addExplainCommand } from "./explain-command.js";
import { addFakeCommand } from "./fake-command.js";
import { addFixCommand } from "./fix-command.js";
import { addInitCommand } from "./init-command.js";
import { addMcpCommand } from "./mcp-command.js";
import { addMoveCommand } from "./move-command.js";
import { printMessage } from "./output.js";
import { addProfileCommand } from "./profile-command.js";
import { addServiceCommands } from "./service-commands.js";
import { addStatsCommand } from "./stats-command.js";

/** Each file only declares its command. It imports the implementation when the command runs. */
const COMMANDS: readonly ((program: Command) => void)[] = [
  addFixCommand,
  addCheckCommand,
  addExplainCommand,
  addMoveCommand,
  addStatsCommand,
  addProfileCommand,
  addFakeCommand,
  addMcpCommand,
  addInitCommand,
  addServiceCommands,
];

export async function run(args: readonly string[]): Promise<void> {
  const program = new Command("fix-tests")
    .description("Sorts a test suite into unit, integration and e2e, and proves that every test still means the same.")
    .version(VERSION)
    .exitOverride();
  for (const add of COMMANDS) add(program);

  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") fail(error);
  });
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    // Commander has already printed its error message or the help.
    if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.failed;
    else fail(error);
  }
}

function fail(error: unknown): void {
  process.exitCode = EXIT.failed;
  printMessage(errorMessage(error), "error");
}
