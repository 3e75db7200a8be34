import { type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import type { CheckRequest } from "../local/check.js";
import { FORMATS, type FormatName } from "../report/formats.js";
import { EXIT } from "./exit.js";
import { checkoutFor, formatOption, mixedOption, pathsArgument } from "./options.js";
import { terminalOf, withProgress } from "./output.js";

interface Flags extends Partial<Pick<Config, "mixed">>, CheckRequest {
  readonly format: FormatName;
}

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("report on the tests as they lie, and exit 1 on findings")
    .addArgument(pathsArgument())
    .option("--since <ref>", "look only at the files that changed since this branch left the ref")
    .option("--fix", "write the safe fixes, all or none")
    .option("--unsafe-fixes", "also write the other fixes, where a run of the tests before and after agrees")
    .addOption(
      new Option("--update-baseline", "excuse all present findings from now on").conflicts(["since", "baseline"]),
    )
    .option("--no-baseline", "also report what the baseline excuses")
    .option("--no-cache", "neither read nor write the cache")
    .addOption(mixedOption())
    .addOption(formatOption())
    .action(runCheck);
}

async function runCheck(paths: readonly string[], flags: Flags): Promise<void> {
  const report = await withProgress(async (progress) => {
    const checkout = await checkoutFor(paths, flags);
    return (await import("../local/check.js")).checkCheckout(checkout, { ...flags, progress });
  });
  if (report.findings.length > 0) process.exitCode = EXIT.findings;
  process.stdout.write((await FORMATS[flags.format]()).check(report, terminalOf(process.stdout)));
}
