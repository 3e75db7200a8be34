import type { Command } from "commander";
import { fileChanges } from "../report/file-changes.js";
import { checkoutFor, dryRunOption, pathsArgument, textOrJsonOption } from "./options.js";
import { terminalOf, withProgress } from "./output.js";
import { print, printoutOf } from "./printout.js";

interface Flags {
  readonly unsafeFixes?: boolean;
  readonly dryRun?: boolean;
  readonly diff?: boolean;
  readonly format: "text" | "json";
}

export function addProfileCommand(program: Command): void {
  program
    .command("profile")
    .description("run the tests once, and report what is slow or does I/O that it should not")
    .addArgument(pathsArgument())
    .option("--fix, --unsafe-fixes", "turn slow fixtures into session templates, where outcomes hold and it is faster")
    .addOption(dryRunOption())
    .option("--diff", "print the fixes as a patch; the report then goes to standard error")
    .addOption(textOrJsonOption())
    .action(runProfile);
}

async function runProfile(paths: readonly string[], flags: Flags): Promise<void> {
  const { unsafeFixes, dryRun } = flags;
  const checkout = await withProgress(() => checkoutFor(paths));
  const { profileCheckout } = await import("../local/profile.js");
  const { report, changes } = await withProgress((progress) => profileCheckout(checkout, { progress, unsafeFixes }));
  const { profileText } = await import("../report/profile.js");
  const printout = await printoutOf(fileChanges(checkout.tree, changes, []), flags, report, (stream) =>
    profileText(report, !dryRun, terminalOf(stream)),
  );
  if (!dryRun) await (await import("../workspace/apply.js")).applyChanges(checkout, changes);
  print(printout);
}
