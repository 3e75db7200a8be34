import type { Context } from "../context.js";
import { type OutlineItem, outlineOf } from "../discovery/outline.js";
import { bindingsOf } from "../discovery/references.js";
import { affectsAllTests } from "../discovery/side-effects.js";
import { dependencyGraphFrom } from "../semantics/dependency-graph.js";
import { isChanged } from "../state/variables.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";

/**
 * Maps each item of `incoming` to an equal item of `base` that can replace it. These are file-wide code, which must
 * not run twice, and stateless definitions with the same name.
 */
export function duplicatesIn(
  context: Context,
  base: ScriptSource,
  incoming: ScriptSource,
): Map<OutlineItem, OutlineItem> {
  const duplicates = new Map<OutlineItem, OutlineItem>();
  const candidates = (source: ScriptSource) =>
    outlineOf(context, source).top.flatMap((item) =>
      item.role === "hook" && item.children.length > 0 ? item.children : item,
    );
  const isFileWide = (item: OutlineItem) => item.parent !== undefined || affectsAllTests(context, item);
  const namesOf = (item: OutlineItem) => String(bindingsOf(item).map(({ name }) => name));
  /** Whether the item depends on a variable of its file that changes, and that is not merged yet. */
  const hasOwnState = (item: OutlineItem, merged: readonly OutlineItem[]) =>
    dependencyGraphFrom(context, item).items.some(
      (need) => sourceOf(need.node) === sourceOf(item.node) && !merged.includes(need) && isChanged(context, need),
    );

  const theirs = candidates(base);
  const pair = (item: OutlineItem, fits: (other: OutlineItem) => boolean) => {
    const graph = dependencyGraphFrom(context, item);
    const claimed = new Set(duplicates.values());
    const duplicate = theirs.find(
      (other) => !claimed.has(other) && fits(other) && dependencyGraphFrom(context, other).digest === graph.digest,
    );
    if (!duplicate) return;
    dependencyGraphFrom(context, duplicate).items.forEach((other, index) => {
      const own = graph.items[index];
      if (own && own !== other && !duplicates.has(own)) duplicates.set(own, other);
    });
  };
  for (const item of candidates(incoming)) if (isFileWide(item) && !duplicates.has(item)) pair(item, isFileWide);
  for (const item of candidates(incoming)) {
    if (item.role !== "definition" || duplicates.has(item) || hasOwnState(item, [...duplicates.keys()])) continue;
    pair(item, (other) => namesOf(other) === namesOf(item) && !hasOwnState(other, [...duplicates.values()]));
  }
  return duplicates;
}
