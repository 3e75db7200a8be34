import { ts } from "ts-morph";
import { TIER_WORD, tierInComment } from "../../../engine/facts/tier-comment.js";
import { isTier, type Tier } from "../../../engine/model/tier.js";
import type { Span } from "../../../engine/tree/edits.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import { perNode, type ScriptSource } from "../syntax/source.js";

export interface ScriptComment extends Span {
  readonly text: string;
}

/**
 * Comments that tell a tool how to treat the whole file. Vitest also finds them in strings, so the raw text is
 * searched.
 */
const PRAGMA =
  /@(?:(?:vitest|jest)-environment(?:-options)?|module-tag|jsx\w*|flow|ts-(?:no)?check)\b[^\n]*?(?=\s*(?:\*\/|$))/gm;
const FILE_WIDE =
  /^\/\/\/\s*<|^\/\*\s*(eslint|globals?)\s|(eslint|oxlint)-(dis|en)able(?!-)|biome-ignore-all|scenario-name-ok/;

export function commentsAt(text: string, position: number): ScriptComment[] {
  const ranges = [
    ...(position > 0 ? (ts.getTrailingCommentRanges(text, position) ?? []) : []),
    ...(ts.getLeadingCommentRanges(text, position) ?? []),
  ];
  return ranges.map(({ pos, end }) => ({ start: pos, end, text: text.slice(pos, end) }));
}

/** Whether a blank line follows the comment, so that it is not about the next statement alone. */
export function isDetached(text: string, comment: Span): boolean {
  return /^[^\S\n]*\n\s*\n/.test(text.slice(comment.end, comment.end + 200));
}

/** Whether a comment applies to the rest of the file, so that each part of a split needs it. */
export function isDirective(text: string, comment: ScriptComment): boolean {
  if (TIER_WORD.test(comment.text)) return isDetached(text, comment);
  return FILE_WIDE.test(comment.text) || comment.text.search(PRAGMA) >= 0;
}

/** The pragmas of a file. Jest reads only the first comment, so its pragmas elsewhere are marked as misplaced. */
export const pragmasOf = perNode(({ text }: ScriptSource): readonly string[] => {
  const first = commentsAt(text, 0)[0];
  return [...text.matchAll(PRAGMA)].map(({ 0: pragma, index }) => {
    const isMisplaced = pragma.startsWith("@jest-") && !(first && index < first.end);
    return isMisplaced ? `${pragma} (below the first comment)` : pragma;
  });
});

/** Whether a comment tells a tool how to treat the line below it. */
export function isAboutNextLine(comment: string): boolean {
  return /-next-line|@ts-(expect-error|ignore)|(biome|prettier)-ignore(?!-)/.test(comment);
}

export function tierIn(comments: string): Tier | undefined {
  const tag = /@module-tag\s+(\w+)/.exec(comments)?.[1];
  return tierInComment(comments) ?? (isTier(tag) ? tag : undefined);
}

export function isScenario(source: ScriptSource): boolean {
  return matchesInComments(source, /(\/\/|\*)\s*fix-tests:\s*scenario-name-ok/g).length > 0;
}
