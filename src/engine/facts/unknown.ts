/**
 * Code or a setting that a language could not understand, and that may make a test depend on its path or name.
 * An op that changes `value` is not proved: it is held back unless a real run clears it. Other ops go ahead.
 */
export interface Unknown {
  readonly source: UnknownSource;
  readonly dependsOn: UnknownInput;
  /** What that input is in this tree, or as much of it as can matter. */
  readonly value: string;
}

export interface UnknownSource {
  /** A piece of code, or the name of a setting. */
  readonly text: string;
  readonly path: string;
  /** Absent for a setting. */
  readonly line?: number | undefined;
}

/** `own` is the file that holds the code, which may be a helper. `test` is the file whose test is running. */
export type UnknownInput =
  | "test-path"
  | "test-folder"
  | "test-name"
  | "test-module-contents"
  | "own-path"
  | "own-folder"
  | "own-name-ending"
  | "own-module-name"
  | "nearby-files"
  | "other-test-path"
  | "import-order";
