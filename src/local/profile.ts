import type { Project, Suite } from "../engine/model/language.js";
import { pathOfTest } from "../engine/model/suite.js";
import { pathsInScope, projectsOf } from "../engine/projects.js";
import { type ProfileReport, profileOf } from "../engine/tools/profile.js";
import { type Rerun, type Timing, templatesFor } from "../engine/tools/templates.js";
import { changesBetween, type Tree } from "../engine/tree/tree.js";
import { outcomeDifferences, outcomesOf, writtenTestFinder } from "../execution/outcomes.js";
import { type RunEnvironment, runTests } from "../execution/run-tests.js";
import { type ReportedRun, requireTestResults } from "../execution/run-verifier.js";
import { LANGUAGES } from "../languages/all.js";
import { type Checkout, noTestsIn } from "./open.js";
import type { Progress } from "./progress.js";

interface ProfileOptions {
  readonly progress?: Progress | undefined;
  /** Tries a session template for each slow fixture that allows one. */
  readonly unsafeFixes?: boolean | undefined;
}

/** Runs each project's tests on a copy, and returns the report with the fixes that were kept. It writes nothing. */
export async function profileCheckout(checkout: Checkout, { progress, unsafeFixes }: ProfileOptions = {}) {
  const { config, scope } = checkout;
  const setting = { origin: checkout, config, progress };
  const projects: ProfileReport["projects"][number][] = [];
  let tree: Tree = checkout.tree;
  for (const project of await projectsOf(tree, LANGUAGES, config)) {
    const suite = project.read(tree);
    const paths = pathsInScope(suite, scope);
    if (paths.size === 0) continue;
    // A fixture can serve tests outside the scope, and their outcomes must not change either.
    const profiled = scope && !unsafeFixes ? [...paths] : [];
    const run = requireTestResults(await runTests(setting, project, tree, profiled), project, setting);
    const timing = timingOf(run, suite);
    const cases = timing.cases.filter(({ id }) => !scope || paths.has(pathOfTest(id)));
    const profile = profileOf(suite, cases, config.budgets);
    const rerun = unsafeFixes ? rerunner(setting, project, suite, run) : undefined;
    const templates = await templatesFor(project, tree, timing, profile.fixtures, rerun);
    tree = templates.tree;
    const failed = run.report.cases.filter(({ outcome }) => outcome === "failed" || outcome === "error").length;
    const { root, runner } = project;
    const totals = { cases: cases.length, failed, seconds: run.seconds };
    projects.push({ root, runner, ...totals, ...profile, templates: templates.outcomes });
  }
  if (projects.length === 0) throw noTestsIn(scope);
  return { report: { schemaVersion: 1, projects } as const, changes: changesBetween(checkout.tree, tree) };
}

function timingOf({ report, seconds }: ReportedRun, suite: Suite): Timing {
  const idOf = writtenTestFinder(suite.files);
  const cases = report.cases.flatMap((run) =>
    run.cost ? { id: idOf(run) ?? [run.path, ...run.names].join("::"), ...run.cost } : [],
  );
  return { seconds, cases };
}

function rerunner(setting: RunEnvironment, project: Project, suite: Suite, first: ReportedRun): Rerun {
  const progress = (activity: string) => setting.progress?.(`${activity} with a template`);
  const expected = outcomesOf(first.report.cases, suite.files);
  return async (tree) => {
    const { report, ...run } = await runTests({ ...setting, progress }, project, tree, []);
    if (!report) return `The run did not finish: ${run.tail.split("\n").at(-1)}`;
    const [difference] = outcomeDifferences([expected], outcomesOf(report.cases, suite.files));
    if (difference) return difference;
    if (run.status !== first.status) return `The run ended with status ${run.status}, and not ${first.status}.`;
    return timingOf({ ...run, report }, suite);
  };
}
