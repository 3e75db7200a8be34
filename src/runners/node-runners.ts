import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import type { Adapter, Case, FileCoverage, Outcome, Place, RunReport } from "./adapter.js";

// Vitest's JSON report has the shape of Jest's, and both write coverage in Istanbul's.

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

const resultsIn = ({ copy }: Place) => join(copy.scratch, "results.json");
const coverageIn = ({ copy }: Place) => join(copy.scratch, "coverage");

export const vitest: Adapter = {
  name: "Vitest",
  command: "vitest run",
  coverageTool: "@vitest/coverage-v8",
  prepare(place) {
    const provider = ["v8", "istanbul"].find((name) => majorVersion(`@vitest/coverage-${name}`, place) !== undefined);
    const coverage = ["enabled", "reportOnFailure", "reporter=json", `provider=${provider}`];
    return {
      args: [
        ...["--reporter=json", `--outputFile=${resultsIn(place)}`, "--watch=false", "--bail=0", "--allowOnly"],
        ...((majorVersion("vitest", place) ?? 0) >= 3 ? ["--includeTaskLocation"] : []),
        ...(provider ? [...coverage, `reportsDirectory=${coverageIn(place)}`] : ["enabled=false"]).map(
          (option) => `--coverage.${option}`,
        ),
      ],
      // Only in CI does Vitest fail on a missing snapshot instead of writing it.
      env: { ...place.env, CI: "true", UPDATE_SNAPSHOT: undefined },
    };
  },
  read,
};

export const jest: Adapter = {
  name: "Jest",
  command: "jest",
  coverageTool: "jest",
  prepare: (place) => ({
    args: [
      ...["--ci", "--json", `--outputFile=${resultsIn(place)}`, "--testLocationInResults", "--bail=0"],
      ...["--watchman=false", `--cacheDirectory=${join(place.copy.scratch, "cache")}`],
      ...["--coverage", "--coverageReporters=json", `--coverageDirectory=${coverageIn(place)}`],
    ],
    env: { ...place.env, CI: "true" },
  }),
  read,
};

function read(place: Place): RunReport | undefined {
  const results = readJson<{ testResults: readonly FileResult[] }>(resultsIn(place));
  const coverage = readJson<Record<string, IstanbulFile>>(join(coverageIn(place), "coverage-final.json"));
  const inTree = (file: string) => relative(place.copy.root, file);
  return (
    results && {
      cases: results.testResults.flatMap((file) => casesOf(file, inTree(file.name))),
      coverage: coverage && new Map(Object.entries(coverage).map(([file, data]) => [inTree(file), linesOf(data)])),
    }
  );
}

function casesOf(file: FileResult, path: string): Case[] {
  const cases = file.assertionResults.map(({ ancestorTitles, title, status, duration, location }) => ({
    path,
    // Vitest before version 2 puts an empty title in front.
    names: [...ancestorTitles.filter((name) => name !== ""), title],
    line: location?.line,
    outcome: outcomeOf(status),
    cost: { seconds: (duration ?? 0) / 1000, touches: [], builds: [] },
  }));
  // It failed to load, or a hook outside any test threw.
  const isBroken = file.status === "failed" && !cases.some(({ outcome }) => outcome === "failed");
  return isBroken ? [...cases, { path, names: [], outcome: "error" }] : cases;
}

function outcomeOf(status: string): Outcome {
  return status === "passed" || status === "failed" || status === "todo" ? status : "skipped";
}

function linesOf({ statementMap, s: hits }: IstanbulFile): FileCoverage {
  const statements = Object.entries(statementMap).map(([key, { start }]) => ({ line: start.line, hits: hits[key] }));
  return {
    covered: new Set(statements.filter(({ hits }) => hits).map(({ line }) => line)),
    lines: new Set(statements.map(({ line }) => line)).size,
  };
}

/** Of a package as the project would load it. Undefined if it is not installed. */
function majorVersion(name: string, { cwd }: Place): number | undefined {
  const folders = createRequire(join(cwd, "package.json")).resolve.paths(name) ?? [];
  const manifest = folders.map((folder) => join(folder, name, "package.json")).find(existsSync);
  return manifest === undefined
    ? undefined
    : Number.parseInt(readJson<{ version: string }>(manifest)?.version ?? "", 10);
}

function readJson<Value>(file: string): Value | undefined {
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}
