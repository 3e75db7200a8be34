import { join } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { type Table, tableIn } from "./documents.js";
import { shellWords } from "./ini.js";

/** pytest's settings for one project. Paths are relative to the top of the tree. */
export interface PytestSettings {
  readonly root: string;
  readonly testpaths: readonly string[];
  readonly pythonpath: readonly string[];
  readonly pythonFiles: readonly string[];
  readonly pythonClasses: readonly string[];
  readonly pythonFunctions: readonly string[];
  readonly norecursedirs: readonly string[];
  readonly ignored: readonly string[];
  readonly ignoredGlobs: readonly string[];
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

export function readSettings(tree: Tree, root: string): PytestSettings {
  const table = settingsTable(tree, root) ?? {};
  const words = (key: string, fallback = ""): string[] => {
    const value = table[key] ?? fallback;
    return Array.isArray(value) ? value.map(String) : shellWords(String(value));
  };
  const options = words("addopts").flatMap((word) =>
    word.startsWith("-") && word.includes(" ") ? shellWords(word) : word,
  );
  const values = (flag: string): string[] =>
    options.flatMap((word, index) => {
      if (word === flag) return options[index + 1] ?? [];
      const prefix = flag.startsWith("--") ? `${flag}=` : flag;
      return word.startsWith(prefix) ? word.slice(prefix.length) : [];
    });
  const located = (path: string) => join(root, path.replaceAll("\\", "/"));
  // A bare word after a flag may be that flag's value, as in `--cov src`; only the others surely name tests.
  const named = options.filter(
    (word, index) => !word.startsWith("-") && !/^-(-[^=]*|\w)$/.test(options[index - 1] ?? ""),
  );
  const mode = values("--import-mode").at(-1);
  const filters = table.filterwarnings ?? "";
  return {
    root,
    options,
    testpaths: (named.length > 0 ? named : words("testpaths")).map(located),
    pythonpath: words("pythonpath").map(located),
    pythonFiles: words("python_files", "test_*.py *_test.py"),
    pythonClasses: words("python_classes", "Test"),
    pythonFunctions: words("python_functions", "test"),
    norecursedirs: words("norecursedirs", "*.egg .* _darcs build CVS dist node_modules venv {arch}"),
    ignored: values("--ignore").map(located),
    ignoredGlobs: values("--ignore-glob").map(located),
    deselected: values("--deselect").map((prefix) => (root ? `${root}/${prefix}` : prefix)),
    keywords: values("-k").flatMap(
      (text) => text.match(/[^\s()]+/g)?.filter((word) => !/^(and|or|not)$/.test(word)) ?? [],
    ),
    importMode: mode === "importlib" || mode === "append" ? mode : "prepend",
    doctestModules: options.includes("--doctest-modules"),
    plugins: values("-p").filter((name) => !name.startsWith("no:")),
    usefixtures: words("usefixtures"),
    filterwarnings: [...(Array.isArray(filters) ? filters.map(String) : String(filters).split("\n")), ...values("-W")],
  };
}
