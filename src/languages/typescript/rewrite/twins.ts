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
export function twinsIn(context: Context, host: ScriptSource, guest: ScriptSource): Map<Piece, Piece> {
  const twins = new Map<Piece, Piece>();
  const candidates = (source: ScriptSource) =>
    outlineOf(context, source).top.flatMap((piece) =>
      piece.role === "hook" && piece.children.length > 0 ? piece.children : piece,
    );
  const isFileWide = (piece: Piece) => piece.parent !== undefined || isAmbient(context, piece);
  const namesOf = (piece: Piece) =>
    bindingsOf(piece)
      .map(({ name }) => name)
      .join();
  const isStateless = (piece: Piece) =>
    graphFrom(context, piece).pieces.every(
      (need) => twins.has(need) || sourceOf(need.node) !== guest || !isChanged(context, need),
    );

  const theirs = candidates(host);
  const pair = (piece: Piece, fits: (other: Piece) => boolean) => {
    const graph = graphFrom(context, piece);
    const claimed = new Set(twins.values());
    const twin = theirs.find(
      (other) => !claimed.has(other) && fits(other) && graphFrom(context, other).digest === graph.digest,
    );
    if (!twin) return;
    graphFrom(context, twin).pieces.forEach((other, index) => {
      const own = graph.pieces[index];
      if (own && own !== other && !twins.has(own)) twins.set(own, other);
    });
  };
  for (const piece of candidates(guest)) if (isFileWide(piece) && !twins.has(piece)) pair(piece, isFileWide);
  for (const piece of candidates(guest)) {
    if (piece.role !== "definition" || twins.has(piece) || !isStateless(piece)) continue;
    pair(
      piece,
      (other) =>
        namesOf(other) === namesOf(piece) &&
        !graphFrom(context, other).pieces.some(
          (need) => sourceOf(need.node) === host && ![...twins.values()].includes(need) && isChanged(context, need),
        ),
    );
  }
  return twins;
}
