import { splitWords } from "../../engine/references/scripts/shell.js";
import { join } from "../../engine/tree/paths.js";
import type { PythonSettingsReader } from "../../languages/python/runner.js";
import { collect } from "./collection.js";
import { parsePytestArguments } from "./command-line.js";
import { wordsInKeywords } from "./keywords.js";
import { SETTINGS_FILES, settingsTable } from "./settings-files.js";
import { parallelRunsIn } from "./xdist.js";

export const settingsReader: PythonSettingsReader = {
  fileNames: SETTINGS_FILES,
  isConfigured: (tree, folder) => settingsTable(tree, folder) !== undefined,

  read(tree, root, runners) {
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
      parallelRuns: (current) => parallelRunsIn(current, root, options, runners),
    };
  },
};
