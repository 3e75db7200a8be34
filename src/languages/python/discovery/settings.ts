import type { Tree } from "../../../engine/tree/tree.js";
import type { SettingsTable } from "./settings-tables.js";

/** The settings of one project, as its runner reads them. Paths are relative to the top of the tree. */
export interface PytestSettings {
  readonly root: string;
  readonly testpaths: readonly string[];
  readonly pythonpath: readonly string[];
  readonly pythonFiles: readonly string[];
  readonly pythonClasses: readonly string[];
  readonly pythonFunctions: readonly string[];
  /** Prefixes of test ids. */
  readonly deselected: readonly string[];
  /** The words of a `-k` expression. They match folder and file names too. */
  readonly keywords: readonly string[];
  readonly importMode: "prepend" | "append" | "importlib";
  readonly doctestModules: boolean;
  /** Modules loaded with `-p`. */
  readonly plugins: readonly string[];
  /** Fixtures that every test uses. */
  readonly usefixtures: readonly string[];
  /** Warning filters, which can name a test's module. */
  readonly filterwarnings: readonly string[];
  /** All settings as written, including those of plugins. */
  readonly table: SettingsTable;
  /** The words of `addopts`. */
  readonly options: readonly string[];
  /** The files that the runner collects, in the order in which it runs them. */
  collect(files: CollectableFiles): string[];
  parallelRuns(tree: Tree): ParallelRun[];
}

/** The Python files of a project, with what the language knows about them. */
export interface CollectableFiles {
  readonly paths: readonly string[];
  isNamedAsTest(path: string): boolean;
  /** Also for a folder. */
  isIgnoredByConftest(path: string): boolean;
}

/** A setting or command that runs the tests on several workers. */
export interface ParallelRun {
  /** The file that contains it. */
  readonly path: string;
  /** The value of `--dist`. */
  readonly mode: string;
  /** Its `-m` expression, if it has one. */
  readonly marks: string | undefined;
}
