import { availableParallelism, freemem } from "node:os";
import { delimiter, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { groupBy, lazy } from "../../engine/collections.js";
import { type CaseResult, type FileCoverage, readProbeRecords, type TestExecutor } from "../executor.js";

/** A line that probes/fix_tests_probe.py writes. Its paths are absolute. */
type ProbeLine =
  | { readonly kind: "start" }
  | ({ readonly kind: "case" } & CaseResult)
  | { readonly kind: "measured" }
  | { readonly kind: "lines"; readonly path: string; readonly covered: readonly number[]; readonly lines: number };

const GIGABYTE = 1024 ** 3;

/** One xdist worker for each core, as far as the free memory allows: 2 GB each, and 2 GB in reserve. */
export function workerCount(cores: number, freeBytes: number): number {
  return Math.max(1, Math.min(cores, Math.floor((freeBytes - 2 * GIGABYTE) / (2 * GIGABYTE))));
}

// Computed once, so that all compared runs use the same number.
const workers = lazy(() => workerCount(availableParallelism(), Math.min(freemem(), process.availableMemory())));

export const executor: TestExecutor = {
  command: "pytest",
  coverageTool: "coverage",
  setupFileName: "conftest.py",

  prepare: ({ originalRoot, root, cwd, scratch, env, profile }) => ({
    args: [
      ...["-p", "fix_tests_probe", "--continue-on-collection-errors", "--maxfail=0"],
      ...(profile ? ["-p", "fix_tests_profiler", ...profile.files] : []),
    ],
    env: {
      // Parameters taken from a set would otherwise come in another order each time.
      PYTHONHASHSEED: "0",
      ...env,
      PYTHONPATH: [fileURLToPath(new URL("probes", import.meta.url)), env.PYTHONPATH].filter(Boolean).join(delimiter),
      // Bytecode would be written into the user's environment and next to our probes.
      PYTHONDONTWRITEBYTECODE: "1",
      FIX_TESTS_RUN: JSON.stringify({ origin: originalRoot, copy: root, project: cwd, scratch }),
      FIX_TESTS_WORKERS: String(workers()),
    },
  }),

  read(context) {
    const entries = readProbeRecords<ProbeLine>(context, ".jsonl").map((entry) =>
      "path" in entry ? { ...entry, path: relative(context.root, entry.path) } : entry,
    );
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
