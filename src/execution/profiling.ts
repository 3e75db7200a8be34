import { existsSync, realpathSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import type { IoAccess, TestCost } from "../engine/model/cost.js";
import { isWithin, relative } from "../engine/tree/paths.js";
import type { RunContext, RunReport } from "../runners/executor.js";

/** The context for a run that measures time and I/O instead of coverage. It runs only `paths`, or all if empty. */
export function withProfiling(context: RunContext, paths: readonly string[]): RunContext {
  const { root, scratch, env } = context;
  return {
    ...context,
    profile: { files: paths.map((path) => join(root, path)) },
    env: { ...env, FIX_TESTS_PROFILE: JSON.stringify({ root, scratch, zones: zonesOf(context) }) },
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
export function withTreePaths(report: RunReport, context: RunContext): RunReport {
  const inTree = (path: string) => {
    const root = [context.root, context.originalRoot].find((folder) => isWithin(path, folder));
    return root === undefined ? path : relative(root, path) || ".";
  };
  const shown = ({ target, zone }: IoAccess) => (zone === "home" ? target.replace(homedir(), "~") : inTree(target));
  const convert = ({ seconds, touches, builds }: TestCost): TestCost => ({
    seconds,
    touches: touches.map((touch) => ({ ...touch, target: shown(touch), path: inTree(touch.path) })),
    builds: builds.map((build) => ({ ...build, path: inTree(build.path) })),
  });
  return { ...report, cases: report.cases.map((run) => ({ ...run, cost: run.cost && convert(run.cost) })) };
}
