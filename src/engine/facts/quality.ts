import type { Safety } from "../model/finding.js";
import type { Edit } from "../tree/edits.js";
import type { Text } from "../tree/text.js";
import type { FileReaders, TestReaders } from "./reader-types.js";

/** Following the mocks of a test takes quadratic time, so longer tests are skipped. */
export const MAX_FOLLOWED_CHARACTERS = 20_000;

/** Reads the facts for the quality rules. A reader leaves out what it is not sure of, so that no rule reports it. */
export interface QualityReader {
  /** The test files, helpers, fakes and set-up files. Listing them must not parse them. */
  readonly paths: readonly string[];
  /** The production modules. */
  sourcePaths(): readonly string[];
  /** The text that a fix's edits refer to. */
  textOf(path: string): Text;
  /** Not stored, because it comes from the project's scripts. */
  parallelism?(): Parallelism;

  readonly files: FileReaders<FileQualityFacts> & Partial<FileReaders<OptionalFileFacts>>;
  readonly tests: TestReaders<TestQualityFacts> & Partial<TestReaders<OptionalTestFacts>>;
}

/** What the quality rules know about a suite. A fact is read on first use, unless the store has it. */
export interface QualityFacts
  extends Pick<QualityReader, "sourcePaths" | "textOf">,
    FileReaders<FileQualityFacts & OptionalFileFacts>,
    TestReaders<TestQualityFacts & OptionalTestFacts> {
  /** The test files, helpers, fakes and set-up files that can be checked. */
  readonly paths: readonly string[];
  /** All files that the runner collects, even those that cannot be checked. */
  readonly testPaths: readonly string[];
  parallelism(): Parallelism;
}

export interface FileQualityFacts {
  /** False for a file that does not parse or that belongs to another tool. No other fact is read from such a file. */
  readonly isCheckable: boolean;
  readonly directivesIn: readonly DirectiveComment[];
  readonly mocksIn: readonly MockUse[];
  /** The private names of production code that the file uses. */
  readonly privateNamesIn: readonly Snippet[];
  readonly lateWaitsIn: readonly LateWait[];
  readonly fakesIn: readonly Fake[];
}

export interface TestQualityFacts {
  /** Where the test is written. For an inherited test, that is in its base class. */
  readonly extentOf: Extent;
  /** A digest of the test's own code that no move changes. Baselines store it, so it must never change. */
  readonly digestOf: string;
  /** Equal for tests with the same code, apart from local names. Undefined for an empty or inherited test. */
  readonly normalizedHashOf: string | undefined;
  /** Equal for tests that run with the same fixtures, hooks and marks. */
  readonly setupHashOf: string;
  /** Every way in which the test can fail on purpose. A helper that asserts counts as one assertion. */
  readonly assertionsOf: readonly Assertion[];
  /** The test computes something, and uses nothing but the language's standard library. */
  readonly usesOnlyStandardLibrary: boolean;
  readonly awaitedMocksOf: readonly AwaitedMock[];
  /** The fixtures and hooks that the test asks for and shares with other tests. */
  readonly sharedSetupOf: readonly Snippet[];
}

/** Facts about features that only some runners have. They are empty if the language has no reader for them. */
export interface OptionalFileFacts {
  readonly wideFixturesIn: readonly WideFixture[];
  /** The marks that keep a group of tests on one worker. */
  readonly groupMarksIn: readonly SourceLocation[];
  readonly mockingClassesIn: readonly MockingClass[];
}

export interface OptionalTestFacts {
  /** The wide async fixtures that the test uses and that set no loop scope. Their `loopScope` is the test's. */
  readonly asyncFixturesOf: readonly WideFixture[];
  /** Defined if the test measures speed and nothing in the test code skips it. */
  readonly speedTestOf: SpeedTest | undefined;
}

export interface SourceLocation {
  readonly path: string;
  readonly line: number;
}

/** A name or a piece of code, short enough for a message. */
export interface Snippet extends SourceLocation {
  readonly text: string;
}

/** `line` has the test's name. Its decorators start at `first`. */
export interface Extent extends SourceLocation {
  readonly first: number;
  readonly last: number;
}

/** Edits to the file of the finding. An edit that several fixes share, such as an import, is made once. */
export interface Fix {
  readonly safety: Safety;
  readonly edits: readonly Edit[];
}

/** A comment that contains `fix-tests:`. */
export interface DirectiveComment extends Snippet {
  /** The lines of code that it is about: its own line or the next with code, and from a decorator on to the name. */
  readonly first: number;
  readonly last: number;
}

export interface Assertion extends Snippet {
  /** `call` checks only how a mock was called. */
  readonly kind: "call" | "value";
  /** All must hold. Empty where the reader cannot see what is checked, as in a helper. */
  readonly conditions: readonly Condition[];
}

/** `is` compares identity. `called` is any check that a mock offers for its own calls. */
export type Relation =
  | ("==" | "!=" | "is" | "<" | "<=" | ">" | ">=")
  | ("truthy" | "falsy" | "null" | "not null" | "defined" | "has type" | "called" | "other");

export interface Condition {
  readonly relation: Relation;
  readonly operands: readonly Operand[];
  /** The two sides of `a or b`. */
  readonly alternatives?: readonly Condition[] | undefined;
}

/** An expression in an assertion. `code` and `value` can be compared only within one test. */
export interface Operand {
  /** Equal for expressions that are written the same way. */
  readonly code: number;
  /**
   * Equal for expressions that have the same value. For a literal, also through a variable, it is `true`, `false`,
   * `null`, the number, or some other text that stands for it.
   */
  readonly value: string;
  /** It is a literal, and nothing can have changed it. */
  readonly isConstant?: boolean;
  /** Whether it is truthy, if the syntax shows that. */
  readonly truth?: boolean | undefined;
  /** A variable or `a.b.c`, unless comparing it with itself is a real test, such as of a custom equality. */
  readonly reference?: "name" | "attribute" | undefined;
  readonly role?: OperandRole | undefined;
  /** It reads or calls a mock, which the test has set to give this `value`. */
  readonly stubbedValue?: string | undefined;
  /** It reads a default of production code, in a test that does nothing to change it. */
  readonly declaredDefault?: DeclaredDefault | undefined;
}

export type OperandRole =
  | "length"
  /** The type of which every value is an instance. */
  | "any-type"
  /** A misspelled mock assertion such as `called_once`, which the mock creates as an attribute. */
  | "mock-attribute"
  /** A mock that the test calls itself, and no other code could call. */
  | "called-by-test";

export interface DeclaredDefault {
  /** A `field` is read from a new object, and a `constant` from a module or a class. */
  readonly kind: "field" | "constant";
  readonly name: string;
  /** In the form of `Operand.value`. */
  readonly value: string;
}

/** A call that creates a mock, or patches something. */
export interface MockUse extends Snippet {
  readonly kind: "mock" | "patch";
  /** A mock that is not tied to a real type, so it accepts any call. */
  readonly lacksSpec: boolean;
}

/** The location is in test code. `text` is the function that is awaited. */
export interface AwaitedMock extends Snippet {
  /** `unset`: its result is used as a condition, but was never set. `sync`: it cannot be awaited. */
  readonly problem: "unset" | "sync";
  /** Where it is awaited or defined, if that is somewhere else. */
  readonly origin?: SourceLocation | undefined;
}

/** A wait, after a patch has ended, for work that started under the patch. */
export interface LateWait extends Snippet {
  readonly fix: Fix | undefined;
}

/** `text` is its name. */
export interface Fake extends Snippet {
  /** The name of the interface or abstract class that it stands in for. */
  readonly contract: string;
  /** The methods of the contract that this fake has to define. */
  readonly required: readonly string[];
  /** The names of its methods and fields, including inherited ones. */
  readonly members: readonly string[];
  /** The signatures of both, without those that a decorator or an overload hides. */
  readonly contractMethods: readonly MethodSignature[];
  readonly methods: readonly MethodSignature[];
}

/** `text` is its name. */
export interface MethodSignature extends Snippet {
  /** Undefined if the syntax does not show whether its result can be awaited. */
  readonly isAsync: boolean | undefined;
  /** Without the receiver. */
  readonly parameters: readonly MethodParameter[];
}

export interface MethodParameter {
  readonly name: string;
  /** `*` takes all remaining positional arguments, and `**` all remaining keyword arguments. */
  readonly passing: "position" | "either" | "keyword" | "*" | "**";
  readonly isOptional: boolean;
  readonly primitiveType?: string | undefined;
}

/** A fixture that lasts longer than one test. `text` is its name. */
export interface WideFixture extends Snippet {
  readonly scope: string;
  readonly autouse: boolean;
  /** The tests that can see it: all, those below its file's folder, or those in its file. */
  readonly visibleTo: "all" | "folder" | "file";
  /** Equal for autouse fixtures with the same code. */
  readonly normalizedHash: string;
  /** The scope of the event loop, if the fixture is async. */
  readonly loopScope: string | undefined;
}

/** A test class. `text` is its name. */
export interface MockingClass extends Snippet {
  readonly mocks: number;
  readonly isGrouped: boolean;
  readonly collectsGarbage: boolean;
  /** They add the group mark and the garbage collection, where missing. */
  readonly edits: readonly Edit[] | undefined;
}

export interface SpeedTest {
  readonly marks: readonly string[];
  /** The mark that declares it a performance test. Without one, it asserts that a measured time is short. */
  readonly speedMark: string | undefined;
  /** Skips the test in parallel runs. */
  readonly fix: Fix | undefined;
}

/** How the project runs its tests on several workers. */
export interface Parallelism {
  /** Each with the file that asks for it, its distribution mode, and its expression for selecting marks. */
  runs(): readonly { readonly path: string; readonly mode: string; readonly marks: string | undefined }[];
  /** Whether the project has such a run, or at least installs the plugin for it. */
  isUsed(): boolean;
}
