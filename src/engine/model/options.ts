import type { Tree } from "../tree/tree.js";
import type { Cache } from "./cache.js";
import type { Project } from "./language.js";

interface CommonOptions {
  /** Files and folders to work on; by default all. A file outside can still receive a merge or have an import fixed. */
  readonly scope?: readonly string[] | undefined;
  /** Keeps facts between runs, so that unchanged files are not analysed again. The result is the same without it. */
  readonly cache?: Cache | undefined;
}

export interface CheckOptions extends CommonOptions {
  /** Set it to false to also get the findings that the baseline excuses. */
  readonly baseline?: boolean | undefined;
}

/** The engine does no I/O. Whatever needs a process is passed in. */
export interface FixOptions extends CommonOptions {
  /** Stops at whole groups of ops that move at most this many files. A first group that is larger is still made. */
  readonly maxFiles?: number | undefined;
  /** Leaves out each op for which it gives a reason, such as one that a person has refused before. */
  readonly refuse?: ((op: { readonly from: string; readonly to: string }) => string | undefined) | undefined;
  /** The ids of tests that stay where they are, while the other tests of their file leave for their tier. */
  readonly staying?: ReadonlySet<string> | undefined;
  /** Raises the proof to the level `run`. */
  readonly trial?: RunVerifier | undefined;
  readonly format?: Formatter | undefined;
}

/**
 * Really runs a project's tests on both trees. `ids` has the new id of each test whose id changes.
 * While the cause of a difference is bisected, it is called many times with the same `before`.
 */
export type RunVerifier = (
  project: Project,
  before: Tree,
  after: Tree,
  ids: ReadonlyMap<string, string>,
) => Promise<RunComparison>;

export interface RunComparison {
  /** One sentence for each difference. Empty if the result is the same. */
  readonly differences: readonly string[];
  /** What was compared, with figures: "412 outcomes and 1,930 covered lines are the same". */
  readonly detail: string;
}

/** The tree with these files formatted. */
export type Formatter = (project: Project, tree: Tree, paths: readonly string[]) => Promise<Tree>;
