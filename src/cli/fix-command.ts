import type { Command } from "commander";
import type { Config } from "../config/schema.js";
import { fileChanges } from "../report/file-changes.js";
import { FORMATS, type FormatName, json } from "../report/formats.js";
import { colouredDiff } from "../report/terminal.js";
import type { FixView } from "../report/view.js";
import { checkoutFor, formatOption, mixedOption, pathsArgument, verifyOption } from "./options.js";
import { terminalOf, withProgress } from "./output.js";

interface Flags extends Partial<Pick<Config, "mixed" | "verify">> {
  readonly apply?: boolean;
  readonly diff?: boolean;
  readonly format: FormatName;
}

export function addFixCommand(program: Command): void {
  program
    .command("fix")
    .description("sort the tests by tier and subject, and prove the result")
    .addArgument(pathsArgument())
    .option("--apply", "write the changes, all or none (default: a dry run)")
    .option("--diff", "print a patch for `git apply`; the report then goes to standard error")
    .addOption(verifyOption())
    .addOption(mixedOption())
    .addOption(formatOption())
    .action(runFix);
}

async function runFix(paths: readonly string[], flags: Flags): Promise<void> {
  const applied = flags.apply ?? false;
  const printout = await withProgress(async (progress) => {
    const checkout = await checkoutFor(paths, flags);
    const { changes, report } = await (await import("../local/fix.js")).fixCheckout(checkout, { progress });
    const view = { report, files: fileChanges(checkout.tree, changes, report.moves), applied };
    // Files are read on first use, so what shows them is made while they are still there.
    const printout = await render(view, flags);
    if (applied) await (await import("../workspace/apply.js")).applyChanges(checkout, changes, report.moves);
    return printout;
  });
  for (const [stream, content] of printout) stream.write(content);
}

type Printout = readonly (readonly [NodeJS.WriteStream, string | Buffer])[];

async function render(view: FixView, flags: Flags): Promise<Printout> {
  const { stdout, stderr } = process;
  const format = await FORMATS[flags.format]();
  if (!flags.diff) return [[stdout, format.fix(view, terminalOf(stdout))]];

  const diff = (await import("../report/diff.js")).gitDiff(view.files);
  if (flags.format === "json") return [[stdout, json({ ...view.report, diff: diff.toString() })]];
  return [
    [stdout, stdout.isTTY ? `${colouredDiff(diff.toString(), terminalOf(stdout))}\n` : diff],
    [stderr, format.fix(view, terminalOf(stderr))],
  ];
}
