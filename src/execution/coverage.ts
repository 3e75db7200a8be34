import { unique } from "../engine/collections.js";
import type { FileCoverage } from "../runners/executor.js";

/** By the path of a source file. */
export type CoverageByFile = ReadonlyMap<string, FileCoverage>;

const NONE: ReadonlySet<number> = new Set();
const LINES_SHOWN = 5;

/** One message for each file with a line that all runs before covered and `after` does not, or the reverse. */
export function coverageDifferences(before: readonly CoverageByFile[], after: CoverageByFile): string[] {
  const paths = unique([...before, after].flatMap((coverage) => [...coverage.keys()])).sort();
  return paths.flatMap((path) => {
    const earlier = before.map((coverage) => coverage.get(path)?.covered ?? NONE);
    const now = after.get(path)?.covered ?? NONE;
    const lost = [...(earlier[0] ?? NONE)].filter((line) => !now.has(line) && earlier.every((run) => run.has(line)));
    const gained = [...now].filter((line) => !earlier.some((run) => run.has(line)));
    if (lost.length > 0) return [`The tests no longer cover ${listed(lost)} of \`${path}\`.`];
    return gained.length > 0 ? [`The tests newly cover ${listed(gained)} of \`${path}\`.`] : [];
  });
}

export function totalOf(coverage: CoverageByFile): { readonly covered: number; readonly percent: number } {
  const files = [...coverage.values()];
  const covered = files.reduce((sum, file) => sum + file.covered.size, 0);
  const lines = files.reduce((sum, file) => sum + file.lines, 0);
  return { covered, percent: lines === 0 ? 0 : Math.floor((1000 * covered) / lines) / 10 };
}

function listed(lines: readonly number[]): string {
  const shown = lines.toSorted((a, b) => a - b).slice(0, LINES_SHOWN);
  const more = lines.length > LINES_SHOWN ? ` and ${lines.length - LINES_SHOWN} more` : "";
  return `${lines.length === 1 ? "line" : "lines"} ${shown.join(", ")}${more}`;
}
