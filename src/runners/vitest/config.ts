import { ancestors, folderOf, isWithin, join, nameOf } from "../../engine/tree/paths.js";
import {
  describeSettings,
  folderOfGlob,
  globFrom,
  globMatcher,
  LIKELY_TESTS,
  pathFrom,
  pathsMatching,
  type RunnerConfig,
  readConfig,
  stringsOf,
} from "../../languages/typescript/discovery/runner-config.js";
import type { Codebase } from "../../languages/typescript/resolve/codebase.js";
import {
  type Constant,
  fieldOf,
  hasUnresolved,
  isFields,
  type LibraryEvaluator,
  listOf,
  spread,
  UNRESOLVED,
} from "../../languages/typescript/resolve/constants.js";
import type { ModuleAlias } from "../../languages/typescript/resolve/modules.js";
import type { ConfigOptions } from "../../languages/typescript/runner.js";

const INCLUDE = ["**/*.{test,spec}.?(c|m)[jt]s?(x)"];
/** The defaults of Vitest 3, which include those of Vitest 4. */
const EXCLUDE = ["**/node_modules/**", "**/dist/**", "**/cypress/**", "**/.{idea,git,cache,output,temp}/**"];
const DEFAULTS: Readonly<Record<string, Constant>> = {
  "configDefaults.include": INCLUDE,
  "configDefaults.exclude": EXCLUDE,
  defaultInclude: INCLUDE,
  defaultExclude: EXCLUDE,
};
const FILE_SELECTION_KEYS = ["include", "exclude", "dir", "root"];
const PER_GLOB_KEYS = ["environmentMatchGlobs", "poolMatchGlobs"];
const RESETS = {
  restoreMocks: "restoreAllMocks",
  mockReset: "resetAllMocks",
  clearMocks: "clearAllMocks",
  unstubEnvs: "unstubAllEnvs",
  unstubGlobals: "unstubAllGlobals",
};
const EXTENSIONS = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"];
const CONFIG_FILES = ["vitest.config", "vite.config"];

function findFile({ tree }: Codebase, folder: string, stems: readonly string[]): string | undefined {
  const paths = stems.flatMap((stem) => EXTENSIONS.map((extension) => join(folder, `${stem}.${extension}`)));
  return paths.find((path) => tree.has(path));
}

export function readConfigs(code: Codebase, cwd: string, options: ConfigOptions): RunnerConfig[] {
  const nearest = () => [cwd, ...ancestors(cwd)].map((folder) => findFile(code, folder, CONFIG_FILES)).find(Boolean);
  const file = options.file === undefined ? nearest() : join(cwd, options.file);
  const known: LibraryEvaluator = (name, args) => {
    if (!args) return DEFAULTS[name.replace(/^vitest\/config\./, "")] ?? UNRESOLVED;
    if (name === "process.cwd") return `/${cwd}`;
    if (/\.(define(Config|Project|Workspace|Workers(Config|Project)|VitestConfig)|getViteConfig)$/.test(name))
      return args[0];
    return name.endsWith(".mergeConfig") ? merged(args[0], args[1]) : UNRESOLVED;
  };
  const read = (path: string | undefined) => (path === undefined ? {} : readConfig(code, path, known));
  const config = file ?? join(cwd, "vitest.config.ts");
  const top = merged(read(file), { test: options.overrides });
  const test = fieldOf(top, "test");
  const root = pathFrom(cwd, fieldOf(test, "root") ?? fieldOf(top, "root"));

  const named = fieldOf(test, "projects") ?? fieldOf(test, "workspace");
  const workspace =
    typeof named === "string" && named !== UNRESOLVED
      ? pathFrom(root, named)
      : findFile(code, root, ["vitest.workspace", "vitest.projects"]);
  const entries = Array.isArray(named) || workspace === undefined ? named : read(workspace);
  if (entries === undefined) return [configOf(config, "", root, top)];
  if (entries === UNRESOLVED) return [{ ...configOf(config, "", root, top), unreadable: "projects" }];

  const globs = stringsOf(entries).map((glob) => globFrom(root, glob));
  const listed = pathsMatching(code.tree, globs).flatMap((match) => {
    const isFile = code.tree.has(match);
    if (!isWithin(match, root) || (isFile && !/config/.test(nameOf(match)))) return [];
    const [path, folder] = isFile ? [match, folderOf(match)] : [findFile(code, match, CONFIG_FILES), match];
    const settings = read(path);
    return configOf(path ?? join(folder, nameOf(config)), "", pathFrom(folder, fieldOf(settings, "root")), settings);
  });
  const inline = listOf(entries).flatMap((own, index) => {
    if (typeof own === "string")
      return hasUnresolved(own) ? { ...configOf(config, "", root, {}), unreadable: "projects" } : [];
    const parent = fieldOf(own, "extends");
    const inherited = parent === true ? top : typeof parent === "string" ? read(pathFrom(root, parent)) : {};
    const folder = pathFrom(root, fieldOf(fieldOf(own, "test"), "root") ?? fieldOf(own, "root"));
    return configOf(config, String(index), folder, merged(inherited, own), own);
  });
  return [...listed, ...inline];
}

/** `own` is the part of the settings that is not inherited. */
function configOf(file: string, index: string, root: string, settings: Constant, own = settings): RunnerConfig {
  const option = (key: string) => fieldOf(fieldOf(settings, "test"), key);
  const base = pathFrom(root, option("dir"));
  const globs = (value: Constant, folder = base) => stringsOf(value).map((glob) => globFrom(folder, glob));
  const include = globs([
    ...stringsOf(option("include")),
    ...(hasUnresolved(option("include")) ? LIKELY_TESTS : option("include") ? [] : INCLUDE),
  ]);
  const isExcluded = globMatcher(globs(option("exclude") === UNRESOLVED ? EXCLUDE : (option("exclude") ?? EXCLUDE)));
  const isIncluded = globMatcher(include);
  const isTypeTest = globMatcher(globs(fieldOf(option("typecheck"), "include")));
  const rules = PER_GLOB_KEYS.map((key) =>
    listOf(option(key)).map((rule) => {
      const [glob, value] = listOf(rule);
      return {
        value,
        matches: glob instanceof RegExp ? (p: string) => glob.test(`/${p}`) : globMatcher(globs(glob, root)),
      };
    }),
  );
  const ignored = Object.fromEntries([...FILE_SELECTION_KEYS, ...PER_GLOB_KEYS, "name"].map((key) => [key, undefined]));
  const common = describeSettings(spread(own, { test: spread(fieldOf(own, "test"), ignored) }), index);
  const name = option("name");
  return {
    file,
    name: String(fieldOf(name, "label") ?? name ?? ""),
    base,
    collects: (path) => isWithin(path, base) && isIncluded(path) && ![path, ...ancestors(path)].some(isExcluded),
    settingsFor: (path) =>
      JSON.stringify([common, isTypeTest(path), rules.map((list) => list.find(({ matches }) => matches(path))?.value)]),
    unreadable:
      [...FILE_SELECTION_KEYS, ...PER_GLOB_KEYS].find((key) => hasUnresolved(option(key))) ??
      (hasUnresolved(fieldOf(settings, "root")) ? "root" : undefined),
    snapshotResolver: ["resolveSnapshotPath", "snapshotEnvironment"].find(option),
    folders: [base, ...include.map(folderOfGlob)],
    setupFiles: stringsOf(option("setupFiles")).map((path) => pathFrom(root, path)),
    aliases: [option("alias"), fieldOf(fieldOf(settings, "resolve"), "alias")].flatMap((map) => aliasesOf(map, root)),
    resets: Object.entries(RESETS).flatMap(([key, call]) => (option(key) === true ? call : [])),
    mocksEveryModule: false,
  };
}

function aliasesOf(map: Constant, root: string): ModuleAlias[] {
  const pairs = isFields(map)
    ? Object.entries(map)
    : listOf(map).map((entry) => [fieldOf(entry, "find"), fieldOf(entry, "replacement")]);
  return pairs.flatMap(([find, written]): ModuleAlias[] => {
    const [text] = stringsOf(written);
    if (text === undefined) return [];
    const replacement = text.startsWith(".") ? `/${join(root, text)}${text.endsWith("/") ? "/" : ""}` : text;
    if (find instanceof RegExp) return [(name) => (find.test(name) ? name.replace(find, replacement) : undefined)];
    const prefix = String(find);
    const isMatch = (name: string) => name === prefix || name.startsWith(prefix.replace(/\/?$/, "/"));
    return [(name) => (isMatch(name) ? replacement + name.slice(prefix.length) : undefined)];
  });
}

/** Like Vite's `mergeConfig`: objects merge deeply, and lists are joined. */
function merged(a: Constant, b: Constant): Constant {
  if (a === undefined || b === undefined) return a ?? b;
  if (Array.isArray(a) || Array.isArray(b)) return [...listOf(a), ...listOf(b)];
  if (!isFields(b) || !(isFields(a) || a === UNRESOLVED)) return b;
  return Object.fromEntries(
    Object.keys({ ...spread(a), ...b }).map((key) => [key, merged(fieldOf(a, key), fieldOf(b, key))]),
  );
}
