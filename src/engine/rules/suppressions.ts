import type { Extent, Inspector, SourceLocation } from "../facts/quality.js";

/** A comment `fix-tests: ignore=RULE,RULE REASON`, or the same with `ignore-file`. */
export interface Suppression extends SourceLocation {
  readonly rules: readonly string[];
  readonly reason: string;
  readonly isFileWide: boolean;
}

const COMMENT = /fix-tests:\s*ignore(-file)?\b\s*=?\s*([\w-]*(?:\s*,\s*[\w-]+)*)(.*)/i;
const NO_CODE = /^\s*(#|\/\/|\/\*|\*|$)/;

export function suppressionsIn(inspector: Inspector, path: string): Suppression[] {
  if (!/fix-tests:/i.test(inspector.textOf(path).text)) return [];
  return inspector.commentsIn(path).flatMap(({ line, text }) => {
    const [whole, file, names = "", rest = ""] = COMMENT.exec(text) ?? [];
    const rules = names.toLowerCase().match(/[\w-]+/g) ?? [];
    const reason = /[\p{L}\p{N}].*/u.exec(rest)?.[0] ?? "";
    return whole ? { path, line, rules, reason, isFileWide: file !== undefined } : [];
  });
}

/**
 * A comment covers its own line, or with no code beside it the next line that has some. If that line starts a
 * definition, the comment covers its decorators and heading, and if it starts a test, all of the test.
 */
export function suppressorOf(
  inspector: Inspector,
  path: string,
  tests: () => readonly Extent[],
): (rule: string, line: number) => boolean {
  const suppressions = suppressionsIn(inspector, path).filter(({ reason }) => reason);
  const lines = suppressions.length > 0 ? inspector.textOf(path).text.split("\n") : [];
  const covers = suppressions.map(({ line, rules, isFileWide }) => {
    if (isFileWide) return { rules, first: 1, last: lines.length };
    let target = line;
    while (target < lines.length && NO_CODE.test(lines[target - 1] ?? "")) target++;
    const test = tests().find((extent) => extent.first <= target && target <= extent.line);
    return { rules, first: test?.first ?? target, last: test?.last ?? headingEnd(lines, target) };
  });
  return (rule, line) => covers.some(({ rules, first, last }) => first <= line && line <= last && rules.includes(rule));
}

function headingEnd(lines: readonly string[], start: number): number {
  if (!/^\s*@/.test(lines[start - 1] ?? "")) return start;
  return (
    lines.findIndex((text, index) => index >= start && /^\s*(export |async )?(def|class) /.test(text)) + 1 || start
  );
}
