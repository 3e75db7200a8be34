import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { TestCost } from "../engine/model/cost.js";

/** How a runner is really run. src/execution copies the project, starts the command and compares the reports. */
export interface TestExecutor {
  /** The command line, unless `testCommand` gives one. */
  readonly command: string;
  /** The package that measures coverage. */
  readonly coverageTool: string;
  /** The name of its set-up files. They are test code in any folder, so their coverage is not compared. */
  readonly setupFileName?: string;
  /** The arguments to append to the command, and its environment. */
  prepare(context: RunContext): { readonly args: string[]; readonly env: NodeJS.ProcessEnv };
  /** Reads the results from the scratch folder. Undefined if the run stopped before any test. */
  read(context: RunContext): RunReport | undefined;
}

/** All paths are absolute. */
export interface RunContext {
  /** The user's checkout. */
  readonly originalRoot: string;
  /** The temporary copy in which the tests run. */
  readonly root: string;
  /** The project's folder in the copy. */
  readonly cwd: string;
  /** An empty folder for reports and caches. */
  readonly scratch: string;
  readonly env: NodeJS.ProcessEnv;
  /** Measure time and I/O instead of coverage, in these test files. No files means all. */
  readonly profile?: { readonly files: readonly string[] } | undefined;
}

export interface RunReport {
  readonly cases: readonly CaseResult[];
  /** By path in the tree. Undefined if no coverage tool is installed. */
  readonly coverage: ReadonlyMap<string, FileCoverage> | undefined;
}

export type CaseOutcome = "passed" | "failed" | "error" | "skipped" | "xfailed" | "xpassed" | "todo";

/** The result of one test case. A parametrised test has one for each set of parameters. */
export interface CaseResult {
  /** The path in the tree. */
  readonly path: string;
  /** The classes or `describe` blocks, and the test. Empty for a file that fails or is skipped while it loads. */
  readonly names: readonly string[];
  /** The parameters, if the runner reports them separately from the name. */
  readonly variant?: string | undefined;
  /** The test's line, for a runner whose titles are computed at run time. */
  readonly line?: number | undefined;
  readonly outcome: CaseOutcome;
  /** Complete only in a profiled run. */
  readonly cost?: TestCost | undefined;
}

export interface FileCoverage {
  readonly covered: ReadonlySet<number>;
  /** The number of executable lines. */
  readonly lines: number;
}

/** The records that probes wrote to the scratch folder, one JSON object per line, in files with this extension. */
export function readProbeRecords<Entry>({ scratch }: RunContext, extension: string): Entry[] {
  const files = readdirSync(scratch).filter((name) => name.endsWith(extension));
  // The last line is empty, or incomplete after a crash.
  const lines = files.flatMap((name) => readFileSync(join(scratch, name), "utf8").split("\n").slice(0, -1));
  return lines.map((line) => JSON.parse(line));
}
