import { Argument, type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import type { Checkout } from "../local/open.js";
import { FORMATS } from "../report/formats.js";
import { tell } from "./output.js";

// What several commands take.

export const pathsArgument = () => new Argument("[paths...]", "test files and folders (default: the current folder)");

export const formatOption = () =>
  new Option("--format <format>", "how to print the report").choices(Object.keys(FORMATS)).default("text");

export const textOrJsonOption = () => formatOption().choices(["text", "json"]);

/** For a command that writes unless it is told not to. `--apply` is accepted, since `fix` makes it a habit. */
export const withWritingOptions = (command: Command) =>
  command
    .option("--dry-run", "write nothing")
    .addOption(new Option("--apply").conflicts("dryRun").hideHelp())
    .option("--diff", "print a patch for `git apply`; the report then goes to standard error")
    .addOption(textOrJsonOption());

export const mixedOption = () =>
  new Option("--mixed <mode>", "what becomes of a file with tests of several tiers").choices(["keep", "split"]);

export const verifyOption = () =>
  new Option("--verify <level>", "`run` also runs the tests, before and after").choices(["static", "run"]);

/** The project at these paths, under its config and the flags that outrank it. */
export async function checkoutFor(paths: readonly string[], flags: Partial<Config> = {}): Promise<Checkout> {
  const { openCheckout } = await import("../local/open.js");
  return openCheckout(paths, { config: { mixed: flags.mixed, verify: flags.verify }, notify: tell });
}
