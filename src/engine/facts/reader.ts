import type { Suite } from "../model/language.js";
import type { EffectFacts } from "./effects.js";
import type { Semantics, Trait } from "./fingerprint.js";
import type { FilePlace, Outline, TestClass } from "./outline.js";
import type { QualityReader } from "./quality.js";
import type { FileReaders, TestReaders } from "./reader-types.js";
import type { StateFacts, StateLifetime } from "./state.js";

/**
 * What a language gives the engine for one project in one tree: facts, and the means to render edits.
 *
 * A fact is plain data that `structuredClone` can copy. It may depend on its own file, on any file that is not a test
 * file, and on the test files that its file or a support file names. Whatever depends on other test files is decided
 * in the engine. A reader opens files with `tree.get`, which is how the store learns what was consulted.
 */
export interface SuiteReader extends Renderer {
  /** The files that the runner collects, in the order in which it runs them. */
  readonly testPaths: readonly string[];
  /** The other files on the tests' side, such as helpers and set-up files, and any test file that reaches `all-tests`. */
  readonly supportFiles: ReadonlyMap<string, SupportReach>;
  /** A digest of anything else in other test files on which a fact may depend. */
  readonly crossFileDigest?: string;
  /** A digest of the code that the file's tests can run, without any path. With it, `effects` outlast a move. */
  codeDigest?(path: string): string;
  /** Says which files are about to be read, so that parsing can start early. */
  prepare?(paths: readonly string[]): void;

  readonly files: FileReaders<FileFacts>;
  readonly tests: TestReaders<TestFacts>;
  readonly effects: TestReaders<EffectFacts>;
  readonly state: TestReaders<StateFacts>;
  /** How long a change to a global or to the environment lasts if nothing restores it. */
  readonly globalsLifetime: StateLifetime;
  /** Loaded on first use, so that `fix` does not pay for it. */
  quality(): Promise<QualityReader>;

  /** Nothing for a file that is not ours to sort, such as a test of a sample project. */
  placeOf(path: string): FilePlace | undefined;
  /** What the file's place in the tree and in the run decides. It can depend on any file, so it is never stored. */
  semanticsOfPlace(path: string): Semantics;
}

/** Which tests a support file can affect. */
export type SupportReach = "its-importers" | "its-folder" | "all-tests";

export type Renderer = Pick<Suite, "fileName" | "sharableFor" | "sharedModuleFor" | "rewrite" | "problems" | "toolbox">;

export interface FileFacts {
  readonly outline: Outline;
  /** What applies to all its tests and cannot be narrowed to some (an autouse fixture, a module mock), by digest. */
  readonly fileWide: ReadonlyMap<string, string>;
  /** The code that no test reaches. Empty for production code. */
  readonly unreached: readonly Trait[];
}

export interface TestFacts {
  readonly testClass: TestClass | undefined;
  readonly semantics: Semantics;
}
