import type { Settings } from "../../../engine/model/settings.js";
import { stats } from "../../../engine/tools/stats.js";
import { type Changes, type Tree, withChanges } from "../../../engine/tree/tree.js";
import type { StatsDelta } from "../../../report/markdown-bot.js";
import type { SharedSuites } from "./read-once.js";

/** Stats for the files that a pull request changes, before and after. `undo` reverts them to the base commit. */
export async function statsDeltaOf(
  tree: Tree,
  { languages, suites }: SharedSuites,
  settings: Settings,
  undo: Changes,
): Promise<StatsDelta> {
  const testSide = new Set(
    (await Promise.all(suites.map((suite) => suite.qualityFacts()))).flatMap(({ paths }) => paths),
  );
  // Revert only test files: a project always uses the production code of the first tree that it read.
  const tests = new Map([...undo].filter(([path]) => testSide.has(path) || !tree.has(path)));
  const totals = async (state: Tree) => (await stats(state, languages, settings, { scope: [...tests.keys()] })).totals;
  return { after: await totals(tree), before: await totals(withChanges(tree, tests)) };
}
