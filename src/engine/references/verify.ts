import type { Objection } from "../model/language.js";
import type { TestRunner } from "../model/runner.js";
import type { Tree } from "../tree/tree.js";
import { verifyDestinations } from "./destinations.js";
import { editableFilesIn } from "./editable-files.js";
import { verifyFixedMentions } from "./fixed-mentions.js";
import type { AppliedPlan, Relocation } from "./moves.js";
import { movesOf } from "./moves.js";
import { textFileOf } from "./reference-format.js";
import { verifySelection } from "./selection.js";

/** Objects to each relocation that would change the meaning of a file outside the test code. */
export function verifyReferences(
  before: Tree,
  after: Tree,
  relocations: readonly Relocation[],
  runners: readonly TestRunner[],
): Objection[] {
  const plan = { tree: before, result: after, moves: movesOf(relocations), runners };
  return [verifyDestinations, verifyFixedMentions, verifySelection, verifyEditedFiles].flatMap((verify) =>
    verify(plan),
  );
}

function verifyEditedFiles(plan: AppliedPlan): Objection[] {
  return editableFilesIn(plan.tree, plan.runners).flatMap(({ path, blob, format }) => {
    if (plan.moves.from(path).length > 0) return [];
    const edited = plan.result.get(path);
    return format.verify(textFileOf(path, blob), edited ? textFileOf(path, edited) : { path, text: "" }, plan);
  });
}
