import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import type { Tier } from "../../../engine/model/tier.js";
import { contains, type Edit, type Span } from "../../../engine/tree/edits.js";
import type { Changes } from "../../../engine/tree/tree.js";
import { commentsAt, isDetached } from "../discovery/comments.js";
import { ancestorsOf, type Piece } from "../discovery/outline.js";
import { edited, insertion } from "../rewrite/draft.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";

const TIER_COMMENT = /(?<=(?:\/\/|\*)\s*fix-tests:\s*tier\s*=\s*)\w+/g;

export function declare(spots: readonly { readonly test: Piece; readonly depth: number }[], tier: Tier): Changes {
  const [first] = spots;
  if (!first) return new Map();
  const source = sourceOf(first.test.node);
  const pieces = spots.map(({ test, depth }) => (depth === 0 ? undefined : (ancestorsOf(test)[depth - 1] ?? test)));
  const standing = matchesInComments(source, TIER_COMMENT).map(({ 0: word, index }) => ({
    start: index,
    end: index + word.length,
    text: tier,
  }));
  const edits = unique(pieces).flatMap((piece) =>
    piece ? atPiece(source, piece, standing, tier) : atHead(source, standing, tier),
  );
  return new Map([[source.path, edited(source, edits).blob]]);
}

/** Inserts below a shebang and the opening comments, because Jest reads its pragmas only from the first comment. */
function atHead({ text, ast }: ScriptSource, standing: readonly Edit[], tier: Tier): Edit[] {
  const isForFile = (word: Span) => word.start < (ast.statements[0]?.getStart() ?? 0) || isDetached(text, word);
  if (standing.some(isForFile)) return [...standing];
  const comments = commentsAt(text, 0);
  const opening = comments.findLast((comment) => isDetached(text, comment) || /@jest-|@vitest-/.test(comment.text));
  const end = opening?.end ?? ts.getShebang(text)?.length;
  const comment = `// fix-tests: tier=${tier}`;
  if (end === undefined) return [insertion(0, `${comment}\n\n`), ...standing];
  return [insertion(end, `\n${comment}${isDetached(text, { start: 0, end }) ? "" : "\n"}`), ...standing];
}

/** Inserts above the other comments, because one such as `@ts-expect-error` applies to the next line. */
function atPiece({ text }: ScriptSource, { row, node }: Piece, standing: readonly Edit[], tier: Tier): Edit[] {
  const within = standing.filter((word) => contains(row, word));
  if (within.some(({ start }) => start < node.getStart() || start > node.end)) return within;
  const lead = text.slice(text.lastIndexOf("\n", row.start - 1) + 1, row.start);
  const comment = lead.trim() ? `/* fix-tests: tier=${tier} */ ` : `// fix-tests: tier=${tier}\n${lead}`;
  return [insertion(row.start, comment), ...within];
}
