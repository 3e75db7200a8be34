/** The tests in a file, or why the file could not be read. */
export type Outline = ReadableOutline | { readonly problem: Problem };

export interface ReadableOutline {
  readonly lines: number;
  /** Marked as a named scenario, so that it is not split, merged or renamed. */
  readonly scenario: boolean;
  /** In source order. */
  readonly tests: readonly TestOutline[];
}

/** One test as written: a parametrised test or a loop of tests is a single one. */
export interface TestOutline {
  /** `path::Class::name` or `path::describe::title`; unique in the suite. */
  readonly id: string;
  readonly line: number;
  /** How many lines it takes. */
  readonly lines: number;
}

export interface FilePlace {
  /** The tests' root: the folder that holds this file's tiers. */
  readonly root: string;
  /** The file is beside the source that it tests, outside the tests' root. */
  readonly colocated: boolean;
  /** Other names by which settings and scripts can refer to the file, such as its dotted module name. */
  readonly aliases: readonly string[];
}

export interface TestPosition {
  readonly path: string;
  /** Among the tests of its file. */
  readonly index: number;
}

export interface TestClass {
  readonly name: string;
  /** Why it cannot be flattened, as a clause: "it has a base class". */
  readonly cannotFlatten?: string | undefined;
}

export interface Problem {
  readonly path: string;
  readonly line: number;
  /** Compared between a file and those that it came from, so it holds nothing that a right move changes. */
  readonly message: string;
  /** An import that the project does not answer. It is a fault only where a move has brought that about. */
  readonly mayBeLibrary?: boolean | undefined;
}
