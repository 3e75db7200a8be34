// What the executors of Node's runners share. Vitest's JSON report has Jest's format, and both write Istanbul coverage.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { groupBy } from "../../engine/collections.js";
import type { IoAccess } from "../../engine/model/cost.js";
import { type CaseResult, type FileCoverage, type RunContext, type RunReport, readProbeRecords } from "../executor.js";

interface FileResult {
  readonly name: string;
  readonly status: string;
  readonly assertionResults: readonly {
    readonly ancestorTitles: readonly string[];
    readonly title: string;
    readonly status: string;
    readonly duration?: number | null;
    readonly location?: { readonly line: number } | null;
  }[];
}

interface IstanbulFile {
  readonly statementMap: Readonly<Record<string, { readonly start: { readonly line: number } }>>;
  readonly s: Readonly<Record<string, number>>;
}

const PROFILER = fileURLToPath(new URL("probes/profiler.cjs", import.meta.url));

export const resultsFile = ({ scratch }: RunContext) => join(scratch, "results.json");
export const coverageFolder = ({ scratch }: RunContext) => join(scratch, "coverage");

export function nodeEnvironment({ env, profile }: RunContext): NodeJS.ProcessEnv {
  return {
    ...env,
    // In CI, a missing snapshot fails the test instead of being written.
    CI: "true",
    ...(profile && { NODE_OPTIONS: `${env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(PROFILER)}` }),
  };
}

export function readJestReport(context: RunContext): RunReport | undefined {
  const results = readJson<{ testResults: readonly FileResult[] }>(resultsFile(context));
  const coverage = readJson<Record<string, IstanbulFile>>(join(coverageFolder(context), "coverage-final.json"));
  const inTree = (file: string) => relative(context.root, file);
  const ioOf = readProfiledIo(context);
  return (
    results && {
      cases: results.testResults.flatMap((file) => casesOf(file, inTree(file.name), ioOf)),
      coverage: coverage && new Map(Object.entries(coverage).map(([file, data]) => [inTree(file), linesOf(data)])),
    }
  );
}

type IoLookup = (path: string, names: readonly string[]) => IoAccess[];

/** What probes/profiler.cjs recorded for each test. Nothing if the run was not profiled. */
function readProfiledIo(context: RunContext): IoLookup {
  const entries = readProbeRecords<{ file: string; title: string; touch: IoAccess }>(context, ".touches");
  const byTest = groupBy(entries, ({ file, title }) => `${relative(context.root, file)}\0${title}`);
  return (path, names) => byTest.get(`${path}\0${names.join(" ")}`)?.map(({ touch }) => touch) ?? [];
}

function casesOf(file: FileResult, path: string, ioOf: IoLookup): CaseResult[] {
  const cases = file.assertionResults.map(({ ancestorTitles, title, status, duration, location }): CaseResult => {
    // Vitest before version 2 puts an empty title in front.
    const names = [...ancestorTitles.filter((name) => name !== ""), title];
    const cost = { seconds: (duration ?? 0) / 1000, touches: ioOf(path, names), builds: [] };
    const outcome = status === "passed" || status === "failed" || status === "todo" ? status : "skipped";
    return { path, names, line: location?.line, outcome, cost };
  });
  // The file failed to load, or a hook outside any test threw.
  const isBroken = file.status === "failed" && !cases.some(({ outcome }) => outcome === "failed");
  return isBroken ? [...cases, { path, names: [], outcome: "error" }] : cases;
}

function linesOf({ statementMap, s: hits }: IstanbulFile): FileCoverage {
  const statements = Object.entries(statementMap).map(([key, { start }]) => ({ line: start.line, hits: hits[key] }));
  return {
    covered: new Set(statements.filter(({ hits }) => hits).map(({ line }) => line)),
    lines: new Set(statements.map(({ line }) => line)).size,
  };
}

/** The major version of the package that the project would load. Undefined if it is not installed. */
export function majorVersion(name: string, { cwd }: RunContext): number | undefined {
  const folders = createRequire(join(cwd, "package.json")).resolve.paths(name) ?? [];
  const manifest = folders.map((folder) => join(folder, name, "package.json")).find(existsSync);
  return manifest === undefined
    ? undefined
    : Number.parseInt(readJson<{ version: string }>(manifest)?.version ?? "", 10);
}

function readJson<Value>(file: string): Value | undefined {
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}
