import type { FileChange } from "../report/file-changes.js";
import { json } from "../report/formats.js";
import { colouredDiff } from "../report/terminal.js";
import { terminalOf } from "./output.js";

/** What a command is going to print. Files are read on first use, so it is made while they are still there. */
export type Printout = readonly (readonly [NodeJS.WriteStream, string | Buffer])[];

/** The report of a command that changes files. With `--diff` the patch takes its place on standard output. */
export async function printoutOf(
  files: readonly FileChange[],
  flags: { readonly diff?: boolean; readonly format: string },
  report: object,
  render: (stream: NodeJS.WriteStream) => string,
): Promise<Printout> {
  const { stdout, stderr } = process;
  const diff = flags.diff ? (await import("../report/diff.js")).gitDiff(files) : undefined;
  if (flags.format === "json") return [[stdout, json({ ...report, diff: diff?.toString() })]];
  if (!diff) return [[stdout, render(stdout)]];
  return [
    [stdout, stdout.isTTY ? `${colouredDiff(diff.toString(), terminalOf(stdout))}\n` : diff],
    [stderr, render(stderr)],
  ];
}

export function print(printout: Printout): void {
  for (const [stream, content] of printout) stream.write(content);
}
