import type { Command } from "commander";
import { applyAndReport, type WritingFlags } from "./apply-and-report.js";
import { checkoutFor, pathsArgument, withWritingOptions } from "./options.js";
import { withProgress } from "./output.js";

interface Flags extends WritingFlags {
  readonly unsafeFixes?: boolean;
}

export function addProfileCommand(program: Command): void {
  const command = program
    .command("profile")
    .description("run the tests once, and report what is slow or does unexpected I/O")
    .addArgument(pathsArgument())
    .option(
      "--fix, --unsafe-fixes",
      "turn slow fixtures into session templates, if that is faster and gives the same results",
    );
  withWritingOptions(command).action(runProfile);
}

async function runProfile(paths: readonly string[], { unsafeFixes, ...flags }: Flags): Promise<void> {
  const checkout = await withProgress(() => checkoutFor(paths));
  const { profileCheckout } = await import("../local/profile.js");
  const result = await withProgress((progress) => profileCheckout(checkout, { progress, unsafeFixes }));
  const { profileText } = await import("../report/profile.js");
  await applyAndReport(checkout, result, flags, (terminal) => profileText(result.report, !flags.dryRun, terminal));
}
