import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { groupBy } from "../engine/collections.js";
import type { Cost, Touch } from "../engine/model/cost.js";
import type { Runner } from "../engine/model/language.js";
import { isWithin, relative } from "../engine/tree/paths.js";
import type { Adapter, Case, Place } from "./adapter.js";
import { ADAPTERS } from "./run.js";

const NODE_PROFILER = fileURLToPath(new URL("node/profiler.cjs", import.meta.url));

/** The runner's adapter, set to measure time and I/O in place of coverage. It runs only `paths`, if there are any. */
export function profiling(runner: Runner, paths: readonly string[]): Adapter {
  const adapter = ADAPTERS[runner];
  return {
    ...adapter,
    prepare(place) {
      const prepared = adapter.prepare(place);
      const { root, scratch } = place.copy;
      const env = { ...prepared.env, FIX_TESTS_PROFILE: JSON.stringify({ root, scratch, zones: zonesOf(place) }) };
      const files = paths.map((path) => join(root, path));
      if (runner === "pytest") return { args: [...prepared.args, "-p", "fix_tests_profiler", ...files], env };
      const own = runner === "jest" ? ["--coverage=false"] : ["--coverage.enabled=false"];
      const only = runner === "jest" && files.length > 0 ? ["--runTestsByPath", ...files] : files;
      return {
        args: [...prepared.args.filter((argument) => !argument.startsWith("--coverage")), ...own, ...only],
        env: { ...env, NODE_OPTIONS: `${place.env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(NODE_PROFILER)}` },
      };
    },
    read(place) {
      const report = adapter.read(place);
      const touchesOf = nodeTouches(place);
      const completed = (run: Case): Case =>
        run.cost ? { ...run, cost: inTree(run.cost, [...run.cost.touches, ...touchesOf(run)], place) } : run;
      return report && { ...report, cases: report.cases.map(completed) };
    },
  };
}

/** Innermost first. What lies in none is the system's, such as time zones and devices. */
function zonesOf({ origin, copy }: Place): [folder: string, zone: Touch["zone"]][] {
  const zones: [string, Touch["zone"]][] = [
    [copy.root, "repository"],
    [origin.root, "repository"],
    [tmpdir(), "temp"],
    ["/tmp", "temp"],
    [homedir(), "home"],
  ];
  return zones
    .filter(([folder]) => existsSync(folder))
    .flatMap(([folder, zone]): typeof zones => [folder, realpathSync(folder)].map((spelling) => [spelling, zone]))
    .sort(([a], [b]) => b.length - a.length);
}

function nodeTouches({ copy }: Place): (run: Case) => Touch[] {
  const entries = readdirSync(copy.scratch)
    .filter((name) => name.endsWith(".touches"))
    .flatMap((name) => readFileSync(join(copy.scratch, name), "utf8").split("\n").slice(0, -1))
    .map((line): { file: string; title: string; touch: Touch } => JSON.parse(line));
  const byTest = groupBy(entries, ({ file, title }) => `${relative(copy.root, file)}\0${title}`);
  return ({ path, names }) => byTest.get(`${path}\0${names.join(" ")}`)?.map(({ touch }) => touch) ?? [];
}

/** With paths that mean something once the copy is gone. */
function inTree(cost: Cost, touches: readonly Touch[], { origin, copy }: Place): Cost {
  const own = (path: string) => {
    const root = [copy.root, origin.root].find((folder) => isWithin(path, folder));
    return root === undefined ? path : relative(root, path) || ".";
  };
  const shown = ({ target, zone }: Touch) => (zone === "home" ? target.replace(homedir(), "~") : own(target));
  return {
    seconds: cost.seconds,
    touches: touches.map((touch) => ({ ...touch, target: shown(touch), path: own(touch.path) })),
    builds: cost.builds.map((build) => ({ ...build, path: own(build.path) })),
  };
}
