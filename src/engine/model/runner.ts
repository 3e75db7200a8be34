import type { Span } from "../tree/edits.js";
import type { Tree } from "../tree/tree.js";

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
  /** Its dotted keys in TOML and INI files that it shares with other tools. The language checks those too. */
  readonly settingsKeys?: RegExp;
  /** Its section in any other shared file. The language checks that too. */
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
  /** Matches the tests that a path, a glob or a test id names. By default it is relative to the working folder. */
  pathMatcher(argument: string, options?: { folder?: string; starMatchesSlash?: boolean }): TestMatcher;
}

/** Which tests a command line selects, out of those that the runner's settings collect. */
export interface TestSelection {
  /** Only tests below this folder can be selected. */
  readonly searchFolder: string;
  /** Empty means every test in the folder. */
  readonly includes: readonly TestMatcher[];
  readonly excludes: readonly TestMatcher[];
  /** The options that a move does not affect, such as marks. Only a command with the same filter can replace this one. */
  readonly filter: string;
}

/** One argument that selects or excludes tests. */
export interface TestMatcher {
  /** The argument as written. */
  readonly text: string;
  /** It can match some tests of a file and not others. */
  readonly byTest?: boolean;
  matches(test: TestAddress, tree: Tree): boolean;
}

export interface TestAddress {
  readonly path: string;
  /** The test's id. Absent for a file that holds no tests. */
  readonly id?: string | undefined;
}
