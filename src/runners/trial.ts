import { memoize } from "../engine/collections.js";
import { UserError } from "../engine/errors.js";
import type { Project, Suite } from "../engine/model/language.js";
import type { RunComparison, RunVerifier } from "../engine/model/options.js";
import { isWithin, nameOf } from "../engine/tree/paths.js";
import type { Tree } from "../engine/tree/tree.js";
import { count } from "../engine/words.js";
import type { RunReport } from "./adapter.js";
import { type Coverage, coverageDifferences, totalOf } from "./coverage.js";
import { commandFor } from "./environment.js";
import { countFlaky, type Outcomes, outcomeDifferences, outcomesOf } from "./outcomes.js";
import { ADAPTERS, type Run, type RunSetting, runTests } from "./run.js";
import { withOutput } from "./shell.js";

export type Reported = Run & { readonly report: RunReport };

/** How often the unchanged suite is run at most, to tell a flaky test from a broken one. */
const BASELINE_RUNS = 4;
/** A changed suite that takes this much longer is taken to hang, so that narrowing need not sit out the time limit. */
const HANG = { factor: 10, leastSeconds: 120 };

/** The proof level `run`: the real runner, on copies of both trees. */
export function createTrial(setting: RunSetting): RunVerifier {
  const baselinesOf = memoize((_before: Tree) => memoize((_project: string): Reported[] => []), new WeakMap());
  let attempts = 0;

  const during = (phase: string, timeLimit = setting.config.timeLimit): RunSetting => ({
    ...setting,
    config: { ...setting.config, timeLimit },
    progress: (activity) => setting.progress?.(`${activity} ${phase}`),
  });

  return async (project, before, after, ids) => {
    const baselines = baselinesOf(before)(`${project.runner}:${project.root}`);
    const [old, next] = [project.read(before), project.read(after)];
    const addBaseline = async (phase: string) => {
      const run = usable(await runTests(during(phase), project, before), project, setting);
      baselines.push(run);
      return run;
    };
    const first = baselines[0] ?? (await addBaseline("before the change"));
    assertCovered(sourceCoverage(first.report, old, old), project, setting);

    const limit = Math.min(setting.config.timeLimit, Math.max(HANG.leastSeconds, first.seconds * HANG.factor));
    const phase = ++attempts === 1 ? "after the change" : `on candidate ${attempts}`;
    const { report, status, tail } = await runTests(during(phase, limit), project, after);
    if (!report) {
      const fate =
        status === "timeout" ? `does not finish in ${Math.round(limit)} s` : `stops: ${tail.split("\n").at(-1)}`;
      return { differences: [`${ADAPTERS[project.runner].name} ${fate.replace(/\.?$/, ".")}`], detail: "" };
    }

    const idsBefore = new Map([...ids].map(([from, to]) => [to, from]));
    const observe = (run: RunReport, suite: Suite, idBefore?: (id: string) => string) => ({
      outcomes: outcomesOf(run.cases, suite.files, idBefore),
      coverage: sourceCoverage(run, old, next),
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
  readonly outcomes: Outcomes;
  readonly coverage: Coverage | undefined;
  readonly status: Run["status"];
}

function compare(before: readonly Observation[], after: Observation): RunComparison {
  const outcomes = before.map((run) => run.outcomes);
  const coverages = before.flatMap((run) => (run.coverage ? [run.coverage] : []));
  const differences = [
    ...outcomeDifferences(outcomes, after.outcomes),
    ...(coverages.length > 0 ? coverageDifferences(coverages, after.coverage ?? new Map()) : []),
  ];
  // A runner can fail with no test failing: over an unhandled error, an unused snapshot or a crashed worker.
  if (differences.length === 0 && after.status !== 0 && before.every((run) => run.status === 0)) {
    differences.push(`The run as a whole passed before the change, and now ends with status ${after.status}.`);
  }

  const results = [...after.outcomes.values()].flat();
  const red = results.filter(({ outcome }) => outcome === "failed" || outcome === "error").length;
  const flaky = countFlaky(outcomes);
  const lines = after.coverage && totalOf(after.coverage).covered;
  const remarks = [
    red > 0 && `${count(red, "test")} failed`,
    flaky > 0 && `${count(flaky, "test")} proved flaky beforehand`,
    !lines && "coverage was not measured",
  ].filter(Boolean);
  const compared = `the same ${count(results.length, "outcome")}${lines ? ` and ${count(lines, "covered line")}` : ""}`;
  return { differences, detail: compared + (remarks.length > 0 ? ` (${remarks.join("; ")})` : "") };
}

/** A run in which no test ran would prove anything. */
export function usable(run: Run, project: Project, { config }: RunSetting): Reported {
  const { report, status } = run;
  if (report?.cases.some(({ outcome }) => outcome === "passed" || outcome === "failed")) return { ...run, report };
  const command = commandFor(project, config.testCommand) ?? ADAPTERS[project.runner].command;
  const name = `\`${command}\`${project.root && ` in \`${project.root}\``}`;
  if (status === "timeout") {
    throw new UserError(`${name} did not finish in ${config.timeLimit} s. Raise \`timeLimit\` in the config.`);
  }
  const cause = status === 127 ? "was not found" : "ran no test on the project as it is";
  const advice = "Install the project's test dependencies, or set `testCommand` in the config.";
  throw new UserError(withOutput(`${name} ${cause}. ${advice}`, run));
}

/** The covered lines have to stay the same, so it is the unchanged suite that must reach the floor. */
function assertCovered(coverage: Coverage | undefined, project: Project, { config }: RunSetting): void {
  if (!config.minCoverage) return;
  if (!coverage) {
    throw new UserError(
      `\`minCoverage\` needs \`${ADAPTERS[project.runner].coverageTool}\`. Install it beside the tests.`,
    );
  }
  const { percent } = totalOf(coverage);
  if (percent < config.minCoverage) {
    throw new UserError(
      `The tests cover ${percent}% of the source, and \`minCoverage\` asks for ${config.minCoverage}%.`,
    );
  }
}

/** Leaves out the tests and all that lies with them, since their lines move. */
function sourceCoverage({ coverage }: RunReport, old: Suite, next: Suite): Coverage | undefined {
  const files = [...old.files, ...next.files];
  const tests = new Set(files.map((file) => file.path));
  const roots = [...new Set(files.map((file) => file.root))].filter((root) => root !== "");
  const isSource = (path: string) =>
    old.tree.has(path) &&
    old.tree.get(path) === next.tree.get(path) &&
    !tests.has(path) &&
    nameOf(path) !== "conftest.py" &&
    !roots.some((root) => isWithin(path, root));
  return coverage && new Map([...coverage].filter(([path]) => isSource(path)));
}
