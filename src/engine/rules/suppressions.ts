import type { DirectiveComment, Extent } from "../facts/quality.js";

/** A comment `fix-tests: ignore=RULE,RULE REASON`, or the same with `ignore-file`. */
interface Suppression extends DirectiveComment {
  readonly rules: readonly string[];
  readonly reason: string;
  readonly isFileWide: boolean;
}

const COMMENT = /fix-tests:\s*ignore(-file)?\b\s*=?\s*([\w-]*(?:\s*,\s*[\w-]+)*)(.*)/i;

export function suppressionsAmong(comments: readonly DirectiveComment[]): Suppression[] {
  return comments.flatMap((comment) => {
    const [whole, file, names = "", rest = ""] = COMMENT.exec(comment.text) ?? [];
    const rules = names.toLowerCase().match(/[\w-]+/g) ?? [];
    const reason = /[\p{L}\p{N}].*/u.exec(rest)?.[0] ?? "";
    return whole ? { ...comment, rules, reason, isFileWide: file !== undefined } : [];
  });
}

/** Whether one of a file's comments suppresses a rule on a line. A comment on the start of a test covers the whole test. */
export function suppressorOf(
  comments: readonly DirectiveComment[],
  tests: () => readonly Extent[],
): (rule: string, line: number) => boolean {
  const valid = suppressionsAmong(comments).filter(({ reason }) => reason);
  const ranges = valid.map((comment) => {
    if (comment.isFileWide) return { ...comment, first: 1, last: Number.POSITIVE_INFINITY };
    return { ...comment, ...tests().find(({ first, line }) => first <= comment.first && comment.first <= line) };
  });
  return (rule, line) => ranges.some(({ rules, first, last }) => first <= line && line <= last && rules.includes(rule));
}
