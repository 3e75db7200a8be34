import { join } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { type Table, tableIn } from "./documents.js";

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

/** In the order in which pytest looks. The first four count even when they are empty. */
const SOURCES: readonly (readonly [file: string, ...keys: string[]])[] = [
  ["pytest.toml", "pytest"],
  [".pytest.toml", "pytest"],
  ["pytest.ini", "pytest"],
  [".pytest.ini", "pytest"],
  ["pyproject.toml", "tool", "pytest", "ini_options"],
  ["pyproject.toml", "tool", "pytest"],
  ["tox.ini", "pytest"],
  ["setup.cfg", "tool", "pytest"],
];

export const SETTINGS_FILES: ReadonlySet<string> = new Set(SOURCES.map(([file]) => file));

export function settingsTable(tree: Tree, root: string): Table | undefined {
  for (const [file, ...keys] of SOURCES) {
    const table = tableIn(tree, join(root, file), ...keys);
    if (table || (file.includes("pytest") && tree.has(join(root, file)))) return table ?? {};
  }
  return undefined;
}
