import type { Span } from "../tree/edits.js";

/** What the engine knows about a test runner. The objects are in src/runners. */
export interface TestRunner {
  /** As in the config and in JSON reports. */
  readonly name: string;
  /** As in messages. */
  readonly title: string;
  /** The language that reads its test files. */
  readonly language: string;
  /** The programs with which a script can run its tests. */
  readonly programs: readonly TestProgram[];
  /** The paths of its own settings files. The language checks those, so a test that is named there may still move. */
  readonly settingsFiles: RegExp;
  /** The same for its dotted keys in TOML and INI files that it shares with other tools. */
  readonly settingsKeys?: RegExp;
  /** The same for its section in any other shared file. */
  settingsSectionIn?(path: string, text: string): Span | undefined;
  /** The files in which its plugins store data by test id. The ids are updated when tests move. */
  readonly testIdFormats?: readonly TestIdFormat[];
}

export interface TestIdFormat {
  readonly paths: RegExp;
  entriesIn(text: string): readonly TestIdEntry[];
  /** The id as the file writes it. */
  escape(id: string): string;
  /** The message for a test that would lose its entry in this file. */
  lossMessage(path: string): string;
}

/** The span covers the id, without any parameters. */
export interface TestIdEntry extends Span {
  readonly id: string;
  /** The rest of the entry, which must stay the same. */
  readonly data: string;
}

export interface TestProgram {
  readonly name: string;
  /** The file and module names by which a command starts it. */
  readonly executables: readonly string[];
  /** The paths of the files that it can run. */
  readonly testFiles: RegExp;
  /** Undefined if the command runs no tests, as with `--version`. */
  parse(args: readonly string[], context: CommandContext): TestSelection | undefined;
}

export interface CommandContext {
  /** The working folder of the command. */
  readonly folder: string;
  /** The existing file or folder that an argument names, as a path or as a dotted module name. */
  findPath(argument: string): string | undefined;
}

/** Which tests a command line selects, out of those that the runner's settings collect. */
export interface TestSelection {
  /** Only tests below this folder can be selected. */
  readonly folder: string;
  /** Empty means every test in the folder. */
  readonly includes: readonly TestPattern[];
  readonly excludes: readonly TestPattern[];
  /** The options that a move does not affect, such as marks. Only a command with the same filter can replace this one. */
  readonly filter: string;
}

export type TestPattern = PatternRule & {
  /** The argument as written. */
  readonly text: string;
  /** The folder that the pattern is relative to. */
  readonly folder: string;
};

type PatternRule =
  // The text is a path, a glob or a test id.
  | { readonly kind: "path"; readonly starMatchesSlash?: boolean }
  // A part of the path, in any letter case.
  | { readonly kind: "substring"; readonly substring: string }
  // Tried on both the full path and the relative one.
  | { readonly kind: "regex"; readonly regex: RegExp }
  // Words in the test's id, in any letter case.
  | { readonly kind: "keywords"; readonly expression: KeywordExpression }
  // Files whose name matches the glob. Only subfolders that contain the marker file are searched.
  | { readonly kind: "packages"; readonly fileGlob: string; readonly marker: string };

export type KeywordExpression =
  | { readonly kind: "word"; readonly word: string }
  | { readonly kind: "not"; readonly operand: KeywordExpression }
  | { readonly kind: "and" | "or"; readonly operands: readonly KeywordExpression[] };
