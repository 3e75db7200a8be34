import { existsSync, realpathSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import type { IoAccess, TestCost } from "../engine/model/cost.js";
import { isWithin, relative } from "../engine/tree/paths.js";
import { runnerNamed } from "../runners/all.js";
import type { CaseResult, RunContext, TestExecutor } from "../runners/executor.js";

/** The runner's executor, set to measure time and I/O instead of coverage. It runs only `paths`, or all if empty. */
export function profiling(runner: string, paths: readonly string[]): TestExecutor {
  const { executor } = runnerNamed(runner);
  return {
    ...executor,
    prepare(context) {
      const { root, scratch } = context;
      const { args, env } = executor.prepare(context, { files: paths.map((path) => join(root, path)) });
      return { args, env: { ...env, FIX_TESTS_PROFILE: JSON.stringify({ root, scratch, zones: zonesOf(context) }) } };
    },
    read(context) {
      const report = executor.read(context);
      const portable = (result: CaseResult): CaseResult =>
        result.cost ? { ...result, cost: withTreePaths(result.cost, context) } : result;
      return report && { ...report, cases: report.cases.map(portable) };
    },
  };
}

/** Innermost first. A path in none of them belongs to the system, such as a time zone file or a device. */
function zonesOf({ originalRoot, root }: RunContext): [folder: string, zone: IoAccess["zone"]][] {
  const zones: [string, IoAccess["zone"]][] = [
    [root, "repository"],
    [originalRoot, "repository"],
    [tmpdir(), "temp"],
    ["/tmp", "temp"],
    [homedir(), "home"],
  ];
  return zones
    .filter(([folder]) => existsSync(folder))
    .flatMap(([folder, zone]): typeof zones => [folder, realpathSync(folder)].map((path) => [path, zone]))
    .sort(([a], [b]) => b.length - a.length);
}

/** Makes the paths relative to the project, because the copy is deleted after the run. */
function withTreePaths({ seconds, touches, builds }: TestCost, context: RunContext): TestCost {
  const inTree = (path: string) => {
    const root = [context.root, context.originalRoot].find((folder) => isWithin(path, folder));
    return root === undefined ? path : relative(root, path) || ".";
  };
  const shown = ({ target, zone }: IoAccess) => (zone === "home" ? target.replace(homedir(), "~") : inTree(target));
  return {
    seconds,
    touches: touches.map((touch) => ({ ...touch, target: shown(touch), path: inTree(touch.path) })),
    builds: builds.map((build) => ({ ...build, path: inTree(build.path) })),
  };
}
