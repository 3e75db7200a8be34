import type { TestRunner } from "../model/runner.js";
import { encode, readText } from "../tree/text.js";
import type { Blob, Changes, Tree } from "../tree/tree.js";
import { editableFilesIn } from "./editable-files.js";
import type { Relocation } from "./moves.js";
import { movesOf } from "./moves.js";
import { textFileOf } from "./reference-format.js";

/**
 * Updates the references to moved tests in settings and documentation.
 * Whatever cannot be edited safely is left unchanged, and `verifyReferences` then objects to it.
 */
export function followReferences(
  tree: Tree,
  relocations: readonly Relocation[],
  runners: readonly TestRunner[],
): Changes {
  const moves = movesOf(relocations);
  const changes = new Map<string, Blob>();
  if (moves.changed.length === 0) return changes;
  for (const { path, blob, format } of editableFilesIn(tree, runners)) {
    // A file that moves too, or that has doctests, is rewritten by its language.
    if (moves.from(path).length > 0) continue;
    const file = textFileOf(path, blob);
    const text = format.update(file, { tree, moves, runners });
    if (text !== file.text) changes.set(path, encode(text, readText(blob).format));
  }
  return changes;
}
