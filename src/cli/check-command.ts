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
    .description("report misplaced and low-quality tests, and exit 1 if there are any")
    .addArgument(pathsArgument())
    .option("--since <ref>", "check only the files changed since the merge base with the ref")
    .option("--fix", "apply the safe fixes, all or none")
    .option("--unsafe-fixes", "also apply the other fixes, if the tests give the same results before and after")
    .addOption(
      new Option("--update-baseline", "add all current findings to the baseline, which hides them").conflicts([
        "since",
        "baseline",
      ]),
    )
    .option("--no-baseline", "also report the findings in the baseline")
    .option("--no-cache", "do not read or write the cache")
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
