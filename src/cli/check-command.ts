import type { Command } from "commander";
import type { Config } from "../config/schema.js";
import { FORMATS, type FormatName } from "../report/formats.js";
import { EXIT } from "./exit.js";
import { checkoutFor, formatOption, mixedOption, pathsArgument } from "./options.js";
import { terminalOf, withProgress } from "./output.js";

interface Flags extends Partial<Pick<Config, "mixed">> {
  readonly format: FormatName;
}

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("report on the tests as they lie, and exit 1 on findings")
    .addArgument(pathsArgument())
    .addOption(mixedOption())
    .addOption(formatOption())
    .action(runCheck);
}

async function runCheck(paths: readonly string[], flags: Flags): Promise<void> {
  const report = await withProgress(async (progress) => {
    const checkout = await checkoutFor(paths, flags);
    progress("Checking");
    return (await import("../local/check.js")).checkCheckout(checkout);
  });
  if (report.findings.length > 0) process.exitCode = EXIT.findings;
  process.stdout.write((await FORMATS[flags.format]()).check(report, terminalOf(process.stdout)));
}
