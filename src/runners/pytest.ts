import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism, freemem } from "node:os";
import { delimiter, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { groupBy, lazy } from "../engine/collections.js";
import type { Adapter, Case, FileCoverage } from "./adapter.js";

/** A line that python/fix_tests_probe.py writes. Its paths are absolute. */
type Entry =
  | { readonly kind: "start" }
  | ({ readonly kind: "case" } & Case)
  | { readonly kind: "measured" }
  | { readonly kind: "lines"; readonly path: string; readonly covered: readonly number[]; readonly lines: number };

const GIGABYTE = 1024 ** 3;

/** As many as both the cores and the free memory allow, at 2 GB each with 2 GB to spare. */
export function workerCount(cores: number, freeBytes: number): number {
  return Math.max(1, Math.min(cores, Math.floor((freeBytes - 2 * GIGABYTE) / (2 * GIGABYTE))));
}

// Decided once, so that every run that is compared has as many.
const workers = lazy(() => workerCount(availableParallelism(), Math.min(freemem(), process.availableMemory())));

export const pytest: Adapter = {
  name: "pytest",
  command: "pytest",
  coverageTool: "coverage",

  prepare: ({ origin, copy, cwd, env }) => ({
    args: ["-p", "fix_tests_probe", "--continue-on-collection-errors", "--maxfail=0"],
    env: {
      // Parameters taken from a set would otherwise come in another order each time.
      PYTHONHASHSEED: "0",
      ...env,
      PYTHONPATH: [fileURLToPath(new URL("python", import.meta.url)), env.PYTHONPATH].filter(Boolean).join(delimiter),
      // Bytecode would land in the user's environment, and beside our own two modules.
      PYTHONDONTWRITEBYTECODE: "1",
      FIX_TESTS_RUN: JSON.stringify({ origin: origin.root, copy: copy.root, project: cwd, scratch: copy.scratch }),
      FIX_TESTS_WORKERS: String(workers()),
    },
  }),

  read({ copy }) {
    const entries = readdirSync(copy.scratch)
      .filter((name) => name.endsWith(".jsonl"))
      // The last piece is empty, or cut short by a crash.
      .flatMap((name) => readFileSync(join(copy.scratch, name), "utf8").split("\n").slice(0, -1))
      .map((line): Entry => JSON.parse(line))
      .map((entry) => ("path" in entry ? { ...entry, path: relative(copy.root, entry.path) } : entry));
    if (entries.length === 0) return undefined;

    const cases = entries.filter((entry) => entry.kind === "case");
    // Each of xdist's workers collects every file, and so reports the same files as failing to load.
    const unloaded = new Map(cases.filter(({ names }) => names.length === 0).map((entry) => [entry.path, entry]));
    const coverage = new Map<string, FileCoverage>();
    const measurements = entries.filter((entry) => entry.kind === "lines");
    for (const [path, parts] of groupBy(measurements, (entry) => entry.path)) {
      coverage.set(path, { covered: new Set(parts.flatMap(({ covered }) => covered)), lines: parts[0]?.lines ?? 0 });
    }
    return {
      cases: [...cases.filter(({ names }) => names.length > 0), ...unloaded.values()],
      coverage: entries.some(({ kind }) => kind === "measured") ? coverage : undefined,
    };
  },
};
