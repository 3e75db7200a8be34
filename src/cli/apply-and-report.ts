import type { Move } from "../engine/model/report.js";
import type { Changes } from "../engine/tree/tree.js";
import type { Checkout } from "../local/open.js";
import { type FileChange, fileChanges } from "../report/file-changes.js";
import { json } from "../report/formats.js";
import { colouredDiff, type Terminal } from "../report/terminal.js";
import { terminalOf } from "./output.js";

export interface WritingFlags {
  readonly dryRun?: boolean;
  readonly diff?: boolean;
  readonly format: string;
}

/** Writes the changes and prints the report. With `--diff`, stdout gets the patch and stderr gets the report. */
export async function applyAndReport(
  checkout: Checkout,
  { changes, report }: { readonly changes: Changes; readonly report: object & { readonly moves?: readonly Move[] } },
  flags: WritingFlags,
  render: (terminal: Terminal, files: readonly FileChange[]) => string,
): Promise<void> {
  const { stdout, stderr } = process;
  // Files are read lazily, so render the output before the apply moves them.
  const files = fileChanges(checkout.tree, changes, report.moves ?? []);
  const diff = flags.diff ? (await import("../report/diff.js")).gitDiff(files) : undefined;
  const stream = diff && flags.format !== "json" ? stderr : stdout;
  const text =
    flags.format === "json" ? json({ ...report, diff: diff?.toString() }) : render(terminalOf(stream), files);

  if (!flags.dryRun) await (await import("../workspace/apply.js")).applyChanges(checkout, changes, report.moves);
  if (diff && stream === stderr) {
    stdout.write(stdout.isTTY ? `${colouredDiff(diff.toString(), terminalOf(stdout))}\n` : diff);
  }
  stream.write(text);
}
