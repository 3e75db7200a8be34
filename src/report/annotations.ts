import type { Finding } from "../engine/model/finding.js";
import { code, count } from "../engine/words.js";
import { type FixView, remainingFindings } from "./view.js";

/** A finding, or a note from `fix`, at a line of a file. */
export interface Annotation extends Omit<Finding, "severity"> {
  readonly severity: Finding["severity"] | "note";
}

/** Uses paths that exist now. After a dry run, those are the paths before the moves. */
export function annotationsOf({ report, files, applied }: FixView): Annotation[] {
  const moves = report.moves.map(({ from, to, tests, reasons }): Annotation => {
    const why = reasons.length > 0 ? ` (${reasons.join("; ")})` : "";
    const what = applied ? `moved here from ${code(from)}` : `would move to ${code(to)}`;
    const message = `${count(tests, "test")} ${what}${why}.`;
    return { rule: "move", path: applied ? to : from, line: 1, severity: "note", message };
  });
  const heldBack = report.heldBack.map(
    ({ path, reason }): Annotation => ({ rule: "held-back", path, line: 1, severity: "warning", message: reason }),
  );
  if (applied) return [...moves, ...heldBack, ...remainingFindings(report)];

  const changed = new Set(files.map(({ path }) => path));
  const origins = new Map(report.moves.map(({ from, to }) => [to, from]));
  const beforeTheMoves = (annotation: Annotation): Annotation =>
    changed.has(annotation.path)
      ? { ...annotation, path: origins.get(annotation.path) ?? annotation.path, line: 1 }
      : annotation;
  return [...moves, ...[...heldBack, ...remainingFindings(report)].map(beforeTheMoves)];
}
