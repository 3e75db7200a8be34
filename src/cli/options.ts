import { Argument, type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import type { Checkout } from "../local/open.js";
import { FORMATS } from "../report/formats.js";
import { printMessage } from "./output.js";

// Arguments and options that several commands share.

export const pathsArgument = () => new Argument("[paths...]", "test files and folders (default: the current folder)");

export const formatOption = () =>
  new Option("--format <format>", "the output format").choices(Object.keys(FORMATS)).default("text");

export const diffOption = () =>
  new Option("--diff", "print a patch for `git apply`; the report then goes to standard error");

export const textOrJsonOption = () => formatOption().choices(["text", "json"]);

/** Options for a command that writes by default. `--apply` is accepted too, because users know it from `fix`. */
export const withWritingOptions = (command: Command) =>
  command
    .option("--dry-run", "write nothing")
    .addOption(new Option("--apply").conflicts("dryRun").hideHelp())
    .addOption(diffOption())
    .addOption(textOrJsonOption());

export const mixedOption = () =>
  new Option("--mixed <mode>", "what to do with a file that has tests of several tiers").choices(["keep", "split"]);

export const verifyOption = () =>
  new Option("--verify <level>", "`run` also runs the tests, before and after").choices(["static", "run"]);

/** Opens the project at these paths. The flags override its config. */
export async function checkoutFor(paths: readonly string[], flags: Partial<Config> = {}): Promise<Checkout> {
  const { openCheckout } = await import("../local/open.js");
  return openCheckout(paths, { config: { mixed: flags.mixed, verify: flags.verify }, notify: printMessage });
}
