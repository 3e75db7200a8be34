import { filesAsWritten } from "./analysis/verdict.js";
import { FactStore } from "./facts/store.js";
import type { Language, Suite } from "./model/language.js";
import type { CheckOptions } from "./model/options.js";
import type { CheckReport } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import { inScope, pathsInScope, projectsOf, requireTests } from "./projects.js";
import { pyramidOf } from "./pyramid.js";
import { type BaselineEntry, baselineText, notInBaseline, readBaseline } from "./rules/baseline.js";
import { type FixableFinding, runRules } from "./rules/run-rules.js";
import type { Tree } from "./tree/tree.js";

/** Reports on the tests where they are now. */
export async function check(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  options: CheckOptions = {},
): Promise<CheckReport> {
  const baseline = options.baseline === false ? [] : readBaseline(tree);
  const store = new FactStore(tree, options.cache);
  const report = await reportOn(await suitesIn(tree, languages, settings, store), baseline, settings, options);
  store.save();
  return report;
}

async function reportOn(
  suites: readonly Suite[],
  baseline: readonly BaselineEntry[],
  settings: Settings,
  options: CheckOptions,
): Promise<CheckReport> {
  const remarks = await remarksOn(suites, settings, options.scope);
  const findings = notInBaseline(baseline, remarks).map(({ finding }) => finding);
  const scoped = suites.map((suite) => ({ suite, scope: pathsInScope(suite, options.scope) }));
  return {
    schemaVersion: 1,
    findings,
    tests: scoped
      .flatMap(({ suite, scope }) => filesAsWritten(suite).filter(({ path }) => scope.has(path)))
      .flatMap(({ tests }) => tests.map(({ test, verdict }) => ({ from: test.id, to: test.id, ...verdict }))),
    pyramid: pyramidOf(suites, settings),
    ...(findings.length < remarks.length && { excused: remarks.length - findings.length }),
  };
}

/** The text of a baseline that excuses every finding in the scope, and keeps what it had for other files. */
export async function nextBaseline(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  { scope }: CheckOptions = {},
): Promise<string> {
  const isRenewed = inScope(scope);
  const kept = scope ? readBaseline(tree).filter(({ at }) => !isRenewed(at.split("::", 1).join())) : [];
  const remarks = await remarksOn(await suitesIn(tree, languages, settings), settings, scope);
  return baselineText([...kept, ...remarks.map((remark) => remark.entry())]);
}

async function suitesIn(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  store?: FactStore,
): Promise<Suite[]> {
  const suites = (await projectsOf(tree, languages, settings, store)).map((project) => project.read(tree));
  requireTests(suites, languages);
  return suites;
}

async function remarksOn(
  suites: readonly Suite[],
  settings: Settings,
  scope: CheckOptions["scope"],
): Promise<FixableFinding[]> {
  return (
    await Promise.all(suites.map(async (suite) => runRules(suite, await suite.qualityFacts(), settings, scope)))
  ).flat();
}
