import { memoize, unique } from "../engine/collections.js";
import { UserError } from "../engine/errors.js";
import type { Project, Suite } from "../engine/model/language.js";
import type { RunComparison, RunVerifier } from "../engine/model/options.js";
import { isWithin, nameOf } from "../engine/tree/paths.js";
import type { Tree } from "../engine/tree/tree.js";
import { count } from "../engine/words.js";
import { runnerNamed } from "../runners/all.js";
import type { RunReport } from "../runners/executor.js";
import { type CoverageByFile, coverageDifferences, totalOf } from "./coverage.js";
import { commandFor } from "./environment.js";
import { countFlaky, type OutcomesByTest, outcomeDifferences, outcomesOf } from "./outcomes.js";
import { type RunEnvironment, runTests, type TestRun } from "./run-tests.js";
import { withOutput } from "./shell.js";

export type ReportedRun = TestRun & { readonly report: RunReport };

/** The maximum number of runs of the unchanged suite. Repeating it shows which tests are flaky. */
const BASELINE_RUNS = 4;
/** A changed suite that takes this much longer counts as hanging, so we need not wait for the full time limit. */
const HANG = { factor: 10, minSeconds: 120 };

/** `--verify run`: runs the tests on copies of both trees and compares the results. */
export function createRunVerifier(setting: RunEnvironment): RunVerifier {
  const baselinesOf = memoize((_before: Tree) => memoize((_project: string): ReportedRun[] => []), new WeakMap());
  let attempts = 0;

  const during = (phase: string, timeLimit = setting.config.timeLimit): RunEnvironment => ({
    ...setting,
    config: { ...setting.config, timeLimit },
    progress: (activity) => setting.progress?.(`${activity} ${phase}`),
  });

  return async (project, before, after, ids) => {
    const baselines = baselinesOf(before)(`${project.runner}:${project.root}`);
    const [old, next] = [project.read(before), project.read(after)];
    const addBaseline = async (phase: string) => {
      const run = requireTestResults(await runTests(during(phase), project, before), project, setting);
      baselines.push(run);
      return run;
    };
    const first = baselines[0] ?? (await addBaseline("before the change"));
    assertCovered(sourceCoverage(first.report, project, old, old), project, setting);

    const limit = Math.min(setting.config.timeLimit, Math.max(HANG.minSeconds, first.seconds * HANG.factor));
    const phase = ++attempts === 1 ? "after the change" : `on candidate ${attempts}`;
    const { report, status, tail } = await runTests(during(phase, limit), project, after);
    if (!report) {
      const failure =
        status === "timeout" ? `does not finish in ${Math.round(limit)} s` : `stops: ${tail.split("\n").at(-1)}`;
      return { differences: [`${runnerNamed(project.runner).title} ${failure.replace(/\.?$/, ".")}`], detail: "" };
    }

    const idsBefore = new Map([...ids].map(([from, to]) => [to, from]));
    const observe = (run: RunReport, suite: Suite, idBefore?: (id: string) => string) => ({
      outcomes: outcomesOf(run.cases, suite.files, idBefore),
      coverage: sourceCoverage(run, project, old, next),
    });
    const now = { ...observe(report, next, (id) => idsBefore.get(id) ?? id), status };
    for (;;) {
      const result = compare(
        baselines.map((run) => ({ ...observe(run.report, old), status: run.status })),
        now,
      );
      if (result.differences.length === 0 || baselines.length >= BASELINE_RUNS) return result;
      await addBaseline("again before the change, to rule out flaky tests");
    }
  };
}

interface Observation {
  readonly outcomes: OutcomesByTest;
  readonly coverage: CoverageByFile | undefined;
  readonly status: TestRun["status"];
}

function compare(before: readonly Observation[], after: Observation): RunComparison {
  const outcomes = before.map((run) => run.outcomes);
  const coverages = before.flatMap((run) => (run.coverage ? [run.coverage] : []));
  const differences = [
    ...outcomeDifferences(outcomes, after.outcomes),
    ...(coverages.length > 0 ? coverageDifferences(coverages, after.coverage ?? new Map()) : []),
  ];
  // A runner can fail although no test fails: because of an unhandled error, an unused snapshot or a crashed worker.
  if (differences.length === 0 && after.status !== 0 && before.every((run) => run.status === 0)) {
    differences.push(`The run as a whole passed before the change, and now ends with status ${after.status}.`);
  }

  const results = [...after.outcomes.values()].flat();
  const failed = results.filter(({ outcome }) => outcome === "failed" || outcome === "error").length;
  const flaky = countFlaky(outcomes);
  const lines = after.coverage && totalOf(after.coverage).covered;
  const notes = [
    failed > 0 && `${count(failed, "test")} failed`,
    flaky > 0 && `${count(flaky, "test")} proved flaky beforehand`,
    !lines && "coverage was not measured",
  ].filter(Boolean);
  const compared = `the same ${count(results.length, "outcome")}${lines ? ` and ${count(lines, "covered line")}` : ""}`;
  return { differences, detail: compared + (notes.length > 0 ? ` (${notes.join("; ")})` : "") };
}

/** Throws if no test ran, because two empty runs would always compare equal. */
export function requireTestResults(run: TestRun, project: Project, { config }: RunEnvironment): ReportedRun {
  const { report, status } = run;
  if (report?.cases.some(({ outcome }) => outcome === "passed" || outcome === "failed")) return { ...run, report };
  const command = commandFor(project, config.testCommand) ?? runnerNamed(project.runner).executor.command;
  const name = `\`${command}\`${project.root && ` in \`${project.root}\``}`;
  if (status === "timeout") {
    throw new UserError(`${name} did not finish in ${config.timeLimit} s. Raise \`timeLimit\` in the config.`);
  }
  const cause = status === 127 ? "was not found" : "ran no test on the project as it is";
  const advice = "Install the project's test dependencies, or set `testCommand` in the config.";
  throw new UserError(withOutput(`${name} ${cause}. ${advice}`, run));
}

/** The covered lines must stay the same, so it is enough to check `minCoverage` on the unchanged suite. */
function assertCovered(coverage: CoverageByFile | undefined, project: Project, { config }: RunEnvironment): void {
  if (!config.minCoverage) return;
  if (!coverage) {
    const { coverageTool } = runnerNamed(project.runner).executor;
    throw new UserError(`\`minCoverage\` needs \`${coverageTool}\`. Install it beside the tests.`);
  }
  const { percent } = totalOf(coverage);
  if (percent < config.minCoverage) {
    throw new UserError(
      `The tests cover ${percent}% of the source, and \`minCoverage\` asks for ${config.minCoverage}%.`,
    );
  }
}

/** The coverage of production code only, because the lines of test code move. */
function sourceCoverage(
  { coverage }: RunReport,
  project: Project,
  old: Suite,
  next: Suite,
): CoverageByFile | undefined {
  const { setupFileName } = runnerNamed(project.runner).executor;
  const files = [...old.files, ...next.files];
  const tests = new Set(files.map((file) => file.path));
  const roots = unique(files.map((file) => file.root)).filter((root) => root !== "");
  const isSource = (path: string) =>
    old.tree.has(path) &&
    old.tree.get(path) === next.tree.get(path) &&
    !tests.has(path) &&
    nameOf(path) !== setupFileName &&
    !roots.some((root) => isWithin(path, root));
  return coverage && new Map([...coverage].filter(([path]) => isSource(path)));
}
