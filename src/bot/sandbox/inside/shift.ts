import type { Settings } from "../../../engine/model/settings.js";
import { stats } from "../../../engine/tools/stats.js";
import { type Changes, type Tree, withChanges } from "../../../engine/tree/tree.js";
import type { Shift } from "../../../report/markdown-bot.js";
import type { Reading } from "./read-once.js";

/** The counts of the files that a pull request touches, with and without it. `undo` restores its base. */
export async function shiftOf(
  tree: Tree,
  { languages, suites }: Reading,
  settings: Settings,
  undo: Changes,
): Promise<Shift> {
  const testSide = new Set((await Promise.all(suites.map((suite) => suite.inspect()))).flatMap(({ paths }) => paths));
  // A project reads every tree with the production code of the first.
  const tests = new Map([...undo].filter(([path]) => testSide.has(path) || !tree.has(path)));
  const totals = async (state: Tree) => (await stats(state, languages, settings, { scope: [...tests.keys()] })).totals;
  return { after: await totals(tree), before: await totals(withChanges(tree, tests)) };
}
