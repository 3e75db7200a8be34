import type { TestRunner } from "../../engine/model/runner.js";
import { splitWords } from "../../engine/references/scripts/shell.js";
import { join } from "../../engine/tree/paths.js";
import { textAt } from "../../engine/tree/text.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { PytestSettings } from "../../languages/python/discovery/settings.js";
import { type SettingsTable, tableIn } from "../../languages/python/discovery/settings-tables.js";
import { collect } from "./collection.js";
import { parsePytestArguments } from "./command-line.js";
import { wordsInKeywords } from "./keywords.js";
import { parallelRunsIn } from "./xdist.js";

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

export function settingsTable(tree: Tree, root: string): SettingsTable | undefined {
  for (const [file, ...keys] of SOURCES) {
    const table = tableIn(tree, join(root, file), ...keys);
    if (table || (file.includes("pytest") && tree.has(join(root, file)))) return table ?? {};
  }
  return undefined;
}

export function readSettings(tree: Tree, root: string, runners: readonly TestRunner[]): PytestSettings {
  const table = settingsTable(tree, root) ?? {};
  const words = (key: string, fallback = ""): string[] => {
    const value = table[key] ?? fallback;
    return Array.isArray(value) ? value.map(String) : splitWords(String(value));
  };
  const options = words("addopts").flatMap((word) =>
    word.startsWith("-") && word.includes(" ") ? splitWords(word) : word,
  );
  const { values, last } = parsePytestArguments(options);
  const inTree = (path: string) => join(root, path.replaceAll("\\", "/"));
  // A word after an option may be that option's value, as in `--cov src`. Only the other words are surely paths.
  const paths = options.filter(
    (word, index) => !word.startsWith("-") && !/^-(-[^=]*|\w)$/.test(options[index - 1] ?? ""),
  );
  const collection = {
    root,
    testpaths: (paths.length > 0 ? paths : words("testpaths")).map(inTree),
    norecursedirs: words("norecursedirs", "*.egg .* _darcs build CVS dist node_modules venv {arch}"),
    ignored: values(/^--ignore$/).map(inTree),
    ignoredGlobs: values(/^--ignore-glob$/).map(inTree),
  };
  const mode = last(/^--import-mode$/);
  const filters = table.filterwarnings ?? "";
  return {
    root,
    table,
    options,
    testpaths: collection.testpaths,
    pythonpath: words("pythonpath").map(inTree),
    pythonFiles: words("python_files", "test_*.py *_test.py"),
    pythonClasses: words("python_classes", "Test"),
    pythonFunctions: words("python_functions", "test"),
    deselected: values(/^--deselect$/).map((prefix) => (root ? `${root}/${prefix}` : prefix)),
    keywords: values(/^-k$/).flatMap(wordsInKeywords),
    importMode: mode === "importlib" || mode === "append" ? mode : "prepend",
    doctestModules: options.includes("--doctest-modules"),
    plugins: values(/^-p$/).filter((name) => !name.startsWith("no:")),
    usefixtures: words("usefixtures"),
    filterwarnings: [
      ...(Array.isArray(filters) ? filters.map(String) : String(filters).split("\n")),
      ...values(/^-W$/),
    ],
    collect: (files) => collect(collection, files),
    parallelRuns: (current) => parallelRunsIn(current, addoptsFile(current, root), options, runners),
  };
}

function addoptsFile(tree: Tree, root: string): string {
  const paths = [...SETTINGS_FILES].map((name) => join(root, name));
  return paths.find((path) => textAt(tree, path).includes("addopts")) ?? "";
}
