import type { Fingerprint, Trait } from "../facts/fingerprint.js";
import type { Problem } from "../facts/outline.js";
import type { QualityFacts, Snippet } from "../facts/quality.js";
import type { FactStore } from "../facts/store.js";
import type { Layout } from "../layouts/layout.js";
import type { Changes, Tree } from "../tree/tree.js";
import type { LanguageTools } from "./language-tools.js";
import type { Placement } from "./placement.js";
import type { TestRunner } from "./runner.js";
import type { Definition, Test, TestFile } from "./suite.js";

export interface Language {
  /** The runners whose tests it reads. Used only in messages. */
  readonly runners?: readonly TestRunner[];
  /** The projects in this language, in order of their roots. A parser is loaded only if there is one. */
  projects(tree: Tree, options?: ProjectOptions): Promise<readonly Project[]>;
}

export interface ProjectOptions {
  readonly evenUntested?: boolean;
  readonly layout?: Layout;
  /** Where the projects keep their facts. By default it is a new store, with no cache. */
  readonly store?: FactStore;
}

/** A folder with a test runner and its settings. */
export interface Project {
  readonly root: string;
  /** The name of the runner. */
  readonly runner: string;
  /**
   * Reads the tests as the runner would collect them. It is called for each candidate result, and works out only
   * the facts that the store lacks. Production code is the same in every tree that it gets.
   */
  read(tree: Tree): Suite;
}

/** A project's tests in one tree. */
export interface Suite {
  readonly tree: Tree;
  readonly layout: Layout;
  /** All supported runners, because a script may start another one than the project's. */
  readonly allRunners: readonly TestRunner[];
  /** The files that the runner collects, in order of their paths. */
  readonly files: readonly TestFile[];
  /** Test files that cannot be read. They are reported and left alone. */
  readonly unreadable: readonly Problem[];

  /** The name of a file about `subject` (symbols, or a command), in the naming style of the file `like`. */
  fileName(subject: readonly string[], like: string): string;
  /** The helpers and fixtures of its own file that the test uses, and that could move to a shared module. */
  sharableFor(test: Test): readonly Definition[];
  /** A module from which all these planned files can import the definition, if there is a good one. */
  sharedModuleFor(definition: Definition, paths: readonly string[]): string | undefined;
  /** Renders the placement as text, with all that has to follow in this language: imports, paths, snapshots. */
  rewrite(placement: Placement): Rewrite;

  fingerprint(test: Test): Fingerprint;
  /** The overrides that the test or its set-up makes and that nothing restores. */
  leaksOf(test: Test): readonly Snippet[];
  /** The code in a test-side file that no test reaches. It must not be lost either. Empty for any other path. */
  unreached(path: string): readonly Trait[];
  /** Syntax errors, unbound names, unresolved imports and type errors, at least where a change to `touched` shows. */
  problems(touched: ReadonlySet<string>): readonly Problem[];

  /** Loaded on demand, so that `fix` does not pay for it. */
  toolbox(): Promise<LanguageTools>;

  /** What the quality rules need. Its code loads on first use, so `fix` does not pay for it. */
  qualityFacts(): Promise<QualityFacts>;
}

export interface Rewrite {
  readonly changes: Changes;
  /** The new id of each test whose id changes. */
  readonly ids: ReadonlyMap<string, string>;
  /** Files other than test files that move along (a conftest.py, a snapshot): the new path by the old one. */
  readonly movedFiles: ReadonlyMap<string, string>;
  /** What cannot be rendered. With any objection the rest is ignored, and the engine plans again. */
  readonly objections: readonly Objection[];
}

/** A reason not to accept a result. The engine vetoes the last op on the tests that it names. */
export interface Objection {
  /** Ids from before the change. Empty if the cause is not known: the engine then searches for it. */
  readonly tests: readonly string[];
  /** Whole sentences, with code in backticks, that end in what the user can do. */
  readonly reason: string;
  /** The static proof cannot decide it, so a real run may clear it. */
  readonly uncertain?: boolean | undefined;
}
