import { type Command, Option } from "commander";
import type { Config } from "../config/schema.js";
import { FORMATS, type FormatName } from "../report/formats.js";
import { applyAndReport } from "./apply-and-report.js";
import { EXIT } from "./exit.js";
import { checkoutFor, diffOption, formatOption, mixedOption, pathsArgument, verifyOption } from "./options.js";
import { printMessage, withProgress } from "./output.js";

interface Flags extends Partial<Pick<Config, "mixed" | "verify">> {
  readonly apply?: boolean;
  readonly interactive?: boolean;
  readonly preCommit?: boolean;
  readonly diff?: boolean;
  readonly cache: boolean;
  readonly format: FormatName;
}

export function addFixCommand(program: Command): void {
  program
    .command("fix")
    .description("sort the tests by tier and subject, and prove the result")
    .addArgument(pathsArgument())
    .option("--apply", "write the changes, all or none (default: a dry run)")
    .option("-i, --interactive", "ask file by file, showing the diff, and write what you accept")
    .addOption(
      new Option(
        "--pre-commit",
        "run as a git hook: write only if it is safe, and fail until the changes are staged",
      ).conflicts("interactive"),
    )
    .addOption(diffOption())
    .option("--no-cache", "do not read or write the cache")
    .addOption(verifyOption())
    .addOption(mixedOption())
    .addOption(formatOption())
    .action(runFix);
}

async function runFix(paths: readonly string[], flags: Flags): Promise<void> {
  const commit = flags.preCommit ? (await import("../workspace/pre-commit.js")).openPendingCommit(paths) : undefined;
  if (commit?.needsSorting === false) return;
  const checkout = await withProgress(() => checkoutFor(paths, flags));
  const { changes, report } = flags.interactive
    ? await (await import("./interactive.js")).chooseFixes(checkout)
    : await withProgress(async (progress) =>
        (await import("../local/fix.js")).fixCheckout(checkout, { progress, cache: flags.cache }),
      );
  const applied = commit ? commit.prepare(changes, report.moves) : (flags.apply ?? flags.interactive ?? false);
  const format = await FORMATS[flags.format]();
  await applyAndReport(checkout, { changes, report }, { ...flags, dryRun: !applied }, (terminal, files) =>
    format.fix({ report, files, applied }, terminal),
  );
  if (commit && applied) {
    process.exitCode = EXIT.findings;
    printMessage("Review the changes, stage them with `git add` (the new files too), and commit again.");
  }
}
