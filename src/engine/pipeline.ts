import { FactStore } from "./facts/store.js";
import { fixReport } from "./fix-report.js";
import type { Language } from "./model/language.js";
import type { FixOptions } from "./model/options.js";
import type { FixReport } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import { originsOf } from "./planning/step.js";
import { pathsInScope, projectsOf, requireTests } from "./projects.js";
import { type Sorted, sortProject } from "./sort.js";
import { type Changes, changesBetween, type Tree } from "./tree/tree.js";

export interface FixResult {
  readonly changes: Changes;
  readonly report: FixReport;
}

/** Sorts each project of the tree in turn, in memory, and returns the proved changes with one report. */
export async function fix(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  options: FixOptions = {},
): Promise<FixResult> {
  const results: Sorted[] = [];
  let current = tree;
  let maxFiles = options.maxFiles ?? Number.POSITIVE_INFINITY;
  const store = new FactStore(tree, options.cache);
  for (const project of await projectsOf(tree, languages, settings, store)) {
    const suite = project.read(current);
    const scope = pathsInScope(suite, options.scope);
    const sorted = await sortProject(project, suite, scope, settings, { ...options, maxFiles });
    results.push(sorted);
    current = sorted.after.tree;
    maxFiles -= originsOf(sorted.steps).length;
  }
  requireTests(
    results.map(({ before }) => before),
    languages,
  );
  const report = fixReport(results, settings, options);
  store.save();
  return { changes: changesBetween(tree, current), report };
}
