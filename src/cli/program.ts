import { Command, CommanderError } from "commander";
import { VERSION } from "../version.js";
import { codeOf } from "../workspace/disk.js";
import { errorMessage } from "../workspace/error-message.js";
import { addLocalCommands, addServiceCommands } from "./commands.js";
import { EXIT, printMessage } from "./output.js";

export async function run(args: readonly string[]): Promise<void> {
  const program = new Command("fix-tests")
    .description("Sorts a test suite into unit, integration and e2e, and proves that every test still means the same.")
    .version(VERSION)
    .exitOverride();
  addLocalCommands(program);
  addServiceCommands(program);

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
