import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { TIER_WORD } from "../../../engine/facts/tier-comment.js";
import type { TierTarget } from "../../../engine/model/language-tools.js";
import type { Tier } from "../../../engine/model/tier.js";
import { contains, type Edit, type Span } from "../../../engine/tree/edits.js";
import type { Changes } from "../../../engine/tree/tree.js";
import { commentsAt, isDetached } from "../discovery/comments.js";
import { ancestorsOf, type OutlineItem, testAt } from "../discovery/outline.js";
import { type Codebase, scriptAt } from "../resolve/codebase.js";
import { edited, insertion } from "../rewrite/edit-source.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import type { ScriptSource } from "../syntax/source.js";

export function declare(code: Codebase, targets: readonly TierTarget[], tier: Tier): Changes {
  if (!targets[0]) return new Map();
  const source = scriptAt(code, targets[0].test.path);
  const items = targets.map(({ test, depth }) => {
    const item = testAt(code, test);
    return depth === 0 ? undefined : (ancestorsOf(item)[depth - 1] ?? item);
  });
  const existing = matchesInComments(source, new RegExp(TIER_WORD, "gi")).map(({ 0: word, index }) => ({
    start: index,
    end: index + word.length,
    text: tier,
  }));
  const edits = unique(items).flatMap((item) =>
    item ? atItem(source, item, existing, tier) : atFileStart(source, existing, tier),
  );
  return new Map([[source.path, edited(source, edits).blob]]);
}

/** Inserts below a shebang and the opening comments, because Jest reads its pragmas only from the first comment. */
function atFileStart({ text, ast }: ScriptSource, existing: readonly Edit[], tier: Tier): Edit[] {
  const isForFile = (word: Span) => word.start < (ast.statements[0]?.getStart() ?? 0) || isDetached(text, word);
  if (existing.some(isForFile)) return [...existing];
  const comments = commentsAt(text, 0);
  const opening = comments.findLast((comment) => isDetached(text, comment) || /@jest-|@vitest-/.test(comment.text));
  const end = opening?.end ?? ts.getShebang(text)?.length;
  const comment = `// fix-tests: tier=${tier}`;
  if (end === undefined) return [insertion(0, `${comment}\n\n`), ...existing];
  return [insertion(end, `\n${comment}${isDetached(text, { start: 0, end }) ? "" : "\n"}`), ...existing];
}

/** Inserts above the other comments, because one such as `@ts-expect-error` applies to the next line. */
function atItem({ text }: ScriptSource, { span, node }: OutlineItem, existing: readonly Edit[], tier: Tier): Edit[] {
  const within = existing.filter((word) => contains(span, word));
  if (within.some(({ start }) => start < node.getStart() || start > node.end)) return within;
  const prefix = text.slice(text.lastIndexOf("\n", span.start - 1) + 1, span.start);
  const comment = prefix.trim() ? `/* fix-tests: tier=${tier} */ ` : `// fix-tests: tier=${tier}\n${prefix}`;
  return [insertion(span.start, comment), ...within];
}
