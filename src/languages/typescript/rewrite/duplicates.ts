import type { Context } from "../context.js";
import { isAmbient } from "../discovery/effects.js";
import { outlineOf, type Piece } from "../discovery/outline.js";
import { bindingsOf } from "../discovery/references.js";
import { graphFrom } from "../semantics/wiring.js";
import { isChanged } from "../state/variables.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";

/**
 * Maps each item of `incoming` to an equal item of `base` that can replace it. These are file-wide code, which must
 * not run twice, and stateless definitions with the same name.
 */
export function duplicatesIn(context: Context, base: ScriptSource, incoming: ScriptSource): Map<Piece, Piece> {
  const duplicates = new Map<Piece, Piece>();
  const candidates = (source: ScriptSource) =>
    outlineOf(context, source).top.flatMap((item) =>
      item.role === "hook" && item.children.length > 0 ? item.children : item,
    );
  const isFileWide = (item: Piece) => item.parent !== undefined || isAmbient(context, item);
  const namesOf = (item: Piece) =>
    bindingsOf(item)
      .map(({ name }) => name)
      .join();
  const isStateless = (item: Piece) =>
    graphFrom(context, item).pieces.every(
      (need) => duplicates.has(need) || sourceOf(need.node) !== incoming || !isChanged(context, need),
    );

  const theirs = candidates(base);
  const pair = (item: Piece, fits: (other: Piece) => boolean) => {
    const graph = graphFrom(context, item);
    const claimed = new Set(duplicates.values());
    const duplicate = theirs.find(
      (other) => !claimed.has(other) && fits(other) && graphFrom(context, other).digest === graph.digest,
    );
    if (!duplicate) return;
    graphFrom(context, duplicate).pieces.forEach((other, index) => {
      const own = graph.pieces[index];
      if (own && own !== other && !duplicates.has(own)) duplicates.set(own, other);
    });
  };
  for (const item of candidates(incoming)) if (isFileWide(item) && !duplicates.has(item)) pair(item, isFileWide);
  for (const item of candidates(incoming)) {
    if (item.role !== "definition" || duplicates.has(item) || !isStateless(item)) continue;
    pair(
      item,
      (other) =>
        namesOf(other) === namesOf(item) &&
        !graphFrom(context, other).pieces.some(
          (need) =>
            sourceOf(need.node) === base && ![...duplicates.values()].includes(need) && isChanged(context, need),
        ),
    );
  }
  return duplicates;
}
