import type { Language } from "./model/language.js";
import type { CheckOptions } from "./model/options.js";
import type { CheckReport } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import { filesAsWritten } from "./planning/verdict.js";
import { pathsInScope, projectsOf, requireTests } from "./projects.js";
import { pyramidOf } from "./pyramid.js";
import { findingsIn } from "./rules/findings.js";
import type { Tree } from "./tree/tree.js";

/** Reports on the tests as they lie. */
export async function check(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  options: CheckOptions = {},
): Promise<CheckReport> {
  const suites = (await projectsOf(tree, languages)).map((project) => project.read(tree));
  requireTests(suites);
  const scoped = suites.map((suite) => ({ suite, scope: pathsInScope(suite, options.scope) }));
  return {
    schemaVersion: 1,
    findings: scoped.flatMap(({ suite, scope }) => findingsIn(suite, scope, settings)),
    tests: scoped
      .flatMap(({ suite, scope }) => filesAsWritten(suite).filter(({ path }) => scope.has(path)))
      .flatMap(({ tests }) => tests.map(({ test, verdict }) => ({ from: test.id, to: test.id, ...verdict }))),
    pyramid: pyramidOf(suites, settings),
  };
}
