import { ts } from "ts-morph";
import { isTier, type Tier } from "../../../engine/model/tier.js";
import type { Context } from "../context.js";
import { commentsAt, tierIn } from "../discovery/comments.js";
import { ancestorsOf, callbackOf, type OutlineItem, outlineOf } from "../discovery/outline.js";
import { perCodebase } from "../resolve/codebase.js";
import { constantOf, fieldOf, listOf } from "../resolve/constants.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";

/** The tier that a comment or a tag gives to the test, a block around it or its file. The closest one counts. */
export function declaredTier(context: Context, test: OutlineItem): Tier | undefined {
  for (const item of [test, ...ancestorsOf(test).reverse()]) {
    const tier = tierOfItem(context, item);
    if (tier) return tier;
  }
  return tierOfFile(context, sourceOf(test.node));
}

const tierOfItem = perCodebase((context: Context, { span, node, call }: OutlineItem): Tier | undefined => {
  const { text } = sourceOf(node);
  const opening = call && callbackOf(call)?.body?.getStart();
  const inside = opening === undefined ? [] : commentsAt(text, opening + 1).map((comment) => comment.text);
  const comments = [text.slice(span.start, node.getStart()), text.slice(node.end, span.end), ...inside];
  const options = call?.arguments.filter(ts.isObjectLiteralExpression) ?? [];
  const tags = options.flatMap((option) => listOf(fieldOf(constantOf(context, option), "tags"))).map(String);
  return tierIn(comments.join("\n")) ?? tags.find(isTier);
});

/** The tier of a top-level comment that does not belong to one test or block. */
export const tierOfFile: (context: Context, source: ScriptSource) => Tier | undefined = perCodebase(
  (context, source) => {
    let position = 0;
    const gaps = outlineOf(context, source).top.map(({ span, role }) => {
      const gap = source.text.slice(position, role === "import" ? span.end : span.start);
      position = span.end;
      return gap;
    });
    return tierIn([...gaps, source.text.slice(position)].join("\n"));
  },
);
