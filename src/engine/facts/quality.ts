import type { Safety } from "../model/finding.js";
import type { Test } from "../model/suite.js";
import type { Edit } from "../tree/edits.js";
import type { Text } from "../tree/text.js";

/** To relate a test's statements to each other takes quadratic time, so the mocks of a longer test are not followed. */
export const MAX_FOLLOWED_CHARACTERS = 20_000;

/** What the quality rules ask of a language. Each answer errs towards silence: what is not certain is left out. */
export interface Inspector {
  /** The readable files on the tests' side: test files, helpers, fakes and set-up files. */
  readonly paths: readonly string[];
  /** The paths of the production modules. */
  sourcePaths(): readonly string[];
  /** The text to which a fix's edits refer. */
  textOf(path: string): Text;
  commentsIn(path: string): readonly Snippet[];

  /** Where the test is written, which for an inherited one is its base class. */
  extentOf(test: Test): Extent;
  /** Of the test's own code, in a form that none of our moves changes. */
  digestOf(test: Test): string;
  /** Equal for tests with the same code, apart from local names. Nothing for an empty or an inherited test. */
  likenessOf(test: Test): string | undefined;
  /** Equal for tests that run under the same fixtures, hooks and marks. It is asked only of tests that are alike. */
  surroundingsOf(test: Test): string;

  /** All by which the test can fail on purpose. A helper that asserts counts as one assertion. */
  assertionsOf(test: Test): readonly Assertion[];
  awaitedMocksOf(test: Test): readonly AwaitedMock[];
  /** The set-up that the test asks for and shares with other tests, by name. */
  wideSetupOf(test: Test): readonly Snippet[];

  doublesIn(path: string): readonly Double[];
  /** The private names of production code that the file uses. */
  privateNamesIn(path: string): readonly Snippet[];
  outlivedPatchesIn(path: string): readonly OutlivedPatch[];
  fakesIn(path: string): readonly Fake[];

  /** What has no counterpart in other runners. */
  readonly pytest?: PytestInspector;
}

export interface PytestInspector {
  wideFixturesIn(path: string): readonly WideFixture[];
  /** The async fixtures that the test uses from a narrower loop than theirs. `shortLoop` is the test's. */
  loopClashesOf(test: Test): readonly WideFixture[];
  /** The `--dist` modes of the project's parallel runs, each with the file that chooses it. */
  distModes(): ReadonlyMap<string, string>;
  groupMarksIn(path: string): readonly SourceLocation[];
  /** If the test measures speed and takes part in a parallel run: what shows the former, as a clause. */
  parallelTimingOf(test: Test): { readonly sign: string; readonly fix: Fix | undefined } | undefined;
  mockingClassesIn(path: string): readonly MockingClass[];
}

export interface SourceLocation {
  readonly path: string;
  readonly line: number;
}

/** A name or a piece of code, as a message can show it. */
export interface Snippet extends SourceLocation {
  readonly text: string;
}

/** `line` has the test's name. Its decorators start at `first`. */
export interface Extent extends SourceLocation {
  readonly first: number;
  readonly last: number;
}

/** Edits to the file of the finding. Fixes may have an edit in common, such as an import: it is made once. */
export interface Fix {
  readonly safety: Safety;
  readonly edits: readonly Edit[];
}

export interface Assertion extends Snippet {
  /** `call` is about how a mock was called, and `weak` only about a type or that there is a value. */
  readonly kind: "call" | "weak" | "other";
  readonly futile?: Tautology | undefined;
  /** What it only repeats, as a noun phrase: "the declared default of `Settings.retries`". */
  readonly repeats?: string | undefined;
}

/** Why an assertion cannot fail. */
export type Tautology = "constant" | "self-comparison" | "length" | "echo" | "mock-attribute";

export interface Double extends Snippet {
  readonly kind: "mock" | "patch";
  /** A mock that is tied to no real type, so that it takes any call. */
  readonly isLoose: boolean;
}

/** The place is in the tests, and `text` is the call that is awaited. */
export interface AwaitedMock extends Snippet {
  /** `unset`: its result decides something, and was never set. `sync`: it cannot be awaited. */
  readonly fault: "unset" | "sync";
  /** Where it is awaited or defined, if that is elsewhere. */
  readonly origin?: SourceLocation | undefined;
}

/** `text` is the wait that comes too late. */
export interface OutlivedPatch extends Snippet {
  readonly fix: Fix | undefined;
}

/** `text` is its name. */
export interface Fake extends Snippet {
  readonly contract: string;
  readonly missing: readonly string[];
  /** The methods that do not fit, each with a clause: "lacks the parameter `urgent`". */
  readonly misfits: readonly (Snippet & { readonly difference: string })[];
}

/** A fixture that outlives a test. `text` is its name. */
export interface WideFixture extends Snippet {
  readonly scope: string;
  readonly autouse: boolean;
  /** It stands where every test sees it: in the root conftest.py, or in a plugin. */
  readonly isAtRoot: boolean;
  /** Equal for fixtures with the same code. */
  readonly likeness: string;
  /** For an async one, the scope of its event loop if that is narrower than its own. */
  readonly shortLoop?: string | undefined;
}

/** A test class. `text` is its name, and the fix adds what it lacks. */
export interface MockingClass extends Snippet {
  readonly mocks: number;
  readonly isGrouped: boolean;
  readonly collectsGarbage: boolean;
  readonly fix: Fix | undefined;
}
