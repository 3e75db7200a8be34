import { Command, CommanderError } from "commander";
import { UserError } from "../engine/errors.js";
import { inertLines } from "../report/terminal.js";
import { VERSION } from "../version.js";
import { codeOf, systemReason } from "../workspace/disk.js";
import { addCheckCommand } from "./check-command.js";
import { EXIT } from "./exit.js";
import { addExplainCommand } from "./explain-command.js";
import { addFakeCommand } from "./fake-command.js";
import { addFixCommand } from "./fix-command.js";
import { addInitCommand } from "./init-command.js";
import { addMcpCommand } from "./mcp-command.js";
import { addMoveCommand } from "./move-command.js";
import { tell } from "./output.js";
import { addProfileCommand } from "./profile-command.js";
import { addServiceCommands } from "./service-commands.js";
import { addStatsCommand } from "./stats-command.js";

/** Each file only declares its command, and imports what does the work once the command runs. */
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

  // A reader such as `head` may leave early.
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") fail(error);
  });
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    // Commander has printed its own message, or the help that was asked for.
    if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.failed;
    else fail(error);
  }
}

function fail(error: unknown): void {
  process.exitCode = EXIT.failed;
  if (error instanceof UserError || systemReason(error)) tell((error as Error).message, "error");
  else {
    tell("This is a bug in fix-tests. Please report it with the following.", "error");
    process.stderr.write(`${inertLines((error instanceof Error && error.stack) || String(error))}\n`);
  }
}
