import type { Objection } from "../model/language.js";
import type { TestRunner } from "../model/runner.js";
import type { Tree } from "../tree/tree.js";
import { verifyDestinations } from "./destinations.js";
import { movesOf } from "./moves.js";
import { verifyPins } from "./pins.js";
import type { Relocation } from "./relocation.js";
import { verifySelection } from "./selection.js";
import { type Plan, sourceOf } from "./sidecar.js";
import { editableFilesIn } from "./sidecars.js";

/** Objects to each relocation that would change the meaning of a file outside the test code. */
export function verifyReferences(
  before: Tree,
  after: Tree,
  relocations: readonly Relocation[],
  runners: readonly TestRunner[],
): Objection[] {
  const plan = { tree: before, moves: movesOf(relocations), runners };
  return [
    ...verifyDestinations(before, after, plan.moves),
    ...verifyPins(after, plan),
    ...verifySelection(after, plan),
    ...verifyEditedFiles(after, plan),
  ];
}

function verifyEditedFiles(after: Tree, plan: Plan): Objection[] {
  return editableFilesIn(plan.tree, plan.runners).flatMap(({ path, blob, format }) => {
    if (plan.moves.from(path).length > 0) return [];
    const edited = after.get(path);
    return format.verify(sourceOf(path, blob), edited ? sourceOf(path, edited) : { path, text: "" }, plan, after);
  });
}
