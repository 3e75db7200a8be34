import { splice } from "../tree/edits.js";
import { encode, readText } from "../tree/text.js";
import type { Blob, Changes, Tree } from "../tree/tree.js";
import { movesOf } from "./moves.js";
import type { Relocation } from "./relocation.js";
import { sourceOf } from "./sidecar.js";
import { sidecarsIn } from "./sidecars.js";

/**
 * The edits by which the sidecars in `tree` follow the relocations. What cannot be edited safely is left as it is,
 * for `verifyReferences` to object to.
 */
export function followReferences(tree: Tree, relocations: readonly Relocation[]): Changes {
  const moves = movesOf(relocations);
  const changes = new Map<string, Blob>();
  if (moves.changed.length === 0) return changes;
  for (const { path, blob, kind } of sidecarsIn(tree)) {
    // A file that is carried along, or holds doctests, is its language's to rewrite.
    if (moves.from(path).length > 0) continue;
    const file = sourceOf(path, blob);
    const text = splice(file.text, kind.follow(file, { tree, moves }));
    if (text !== file.text) changes.set(path, encode(text, readText(blob).format));
  }
  return changes;
}
