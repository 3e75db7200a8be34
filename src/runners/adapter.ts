import type { Cost } from "../engine/model/cost.js";
import type { Copy, Origin } from "./copy.js";

/** All that differs from one runner to the next. */
export interface Adapter {
  /** For people: "Vitest". */
  readonly name: string;
  /** The command line unless `testCommand` gives one. */
  readonly command: string;
  /** What to install so that coverage is measured. */
  readonly coverageTool: string;
  prepare(place: Place): { readonly args: readonly string[]; readonly env: NodeJS.ProcessEnv };
  /** What the run left in the scratch folder. Undefined if it never got as far as the tests. */
  read(place: Place): RunReport | undefined;
}

export interface Place {
  readonly origin: Origin;
  readonly copy: Copy;
  /** The project's folder in the copy. */
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

export interface RunReport {
  readonly cases: readonly Case[];
  /** By path in the tree. Undefined where no coverage tool is installed. */
  readonly coverage: ReadonlyMap<string, FileCoverage> | undefined;
}

export type Outcome = "passed" | "failed" | "error" | "skipped" | "xfailed" | "xpassed" | "todo";

/** One run of a test: a parametrised test has many. */
export interface Case {
  /** The path in the tree. */
  readonly path: string;
  /** The classes or `describe` blocks, and the test. Empty for a file that fails or is skipped while it loads. */
  readonly names: readonly string[];
  /** The parameters, where the runner keeps them apart from the name. */
  readonly variant?: string | undefined;
  /** Where the test is written, for a runner whose titles are made at run time. */
  readonly line?: number | undefined;
  readonly outcome: Outcome;
  /** Complete only in a run that is profiled. */
  readonly cost?: Cost | undefined;
}

export interface FileCoverage {
  readonly covered: ReadonlySet<number>;
  /** How many lines could have been covered. */
  readonly lines: number;
}
