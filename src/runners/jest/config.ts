import { folderOf, isWithin, join } from "../../engine/tree/paths.js";
import {
  describeSettings,
  folderOfGlob,
  globMatcher,
  LIKELY_TESTS,
  pathFrom,
  pathsMatching,
  type RunnerConfig,
  readConfig,
  stringsOf,
} from "../../languages/typescript/discovery/runner-config.js";
import { manifestIn } from "../../languages/typescript/manifest.js";
import type { Codebase } from "../../languages/typescript/resolve/codebase.js";
import {
  type Constant,
  fieldOf,
  hasUnresolved,
  isFields,
  type LibraryEvaluator,
  listOf,
  regExpOf,
  spread,
  UNRESOLVED,
} from "../../languages/typescript/resolve/constants.js";
import type { ModuleAlias } from "../../languages/typescript/resolve/modules.js";
import type { ConfigOptions } from "../../languages/typescript/runner.js";

const TEST_MATCH = ["**/__tests__/**/*.?([mc])[jt]s?(x)", "**/?(*.)+(spec|test).?([mc])[jt]s?(x)"];
const FILE_SELECTION_KEYS = [
  "testMatch",
  "testRegex",
  "roots",
  "rootDir",
  "testPathIgnorePatterns",
  "modulePathIgnorePatterns",
];
const RESETS = {
  restoreMocks: "restoreAllMocks",
  resetMocks: "resetAllMocks",
  clearMocks: "clearAllMocks",
  resetModules: "resetModules",
};
/** Presets that set a transform or an environment, and do not change which files are collected. */
const PLAIN_PRESETS = /^(ts-jest|jest-preset-angular|react-native|jest-expo|jest-puppeteer|@shelf\/)/;
/** A placeholder for the checkout folder, because Jest matches its patterns against absolute paths. */
const TOP = "/checkout";

function configFileIn({ tree }: Codebase, folder: string): string | undefined {
  const file = ["js", "ts", "mjs", "mts", "cjs", "cts", "json"]
    .map((extension) => join(folder, `jest.config.${extension}`))
    .find((path) => tree.has(path));
  return file ?? (manifestIn(tree, folder) && join(folder, "package.json"));
}

export function readConfigs(code: Codebase, cwd: string, options: ConfigOptions): RunnerConfig[] {
  const file = options.file === undefined ? configFileIn(code, cwd) : join(cwd, options.file);
  const known: LibraryEvaluator = (name, args) => {
    if (!args) return name === "jest-config.defaults.testMatch" ? TEST_MATCH : UNRESOLVED;
    if (name === "process.cwd") return `/${cwd}`;
    if (/^ts-jest\.create\w+Preset$/.test(name)) return {};
    return name === "jest.defineConfig" || /^next\/jest(\.js)?\(\)$/.test(name) ? args[0] : UNRESOLVED;
  };
  const read = (path: string | undefined): Constant => {
    if (!path?.endsWith("package.json")) return path === undefined ? {} : readConfig(code, path, known);
    const inline = (manifestIn(code.tree, folderOf(path))?.jest ?? {}) as Constant;
    return typeof inline === "string" ? readConfig(code, pathFrom(folderOf(path), inline), known) : inline;
  };
  const withPreset = (settings: Constant, folder: string): Constant => {
    const preset = fieldOf(settings, "preset");
    if (typeof preset !== "string" || PLAIN_PRESETS.test(preset)) return settings;
    const from = join(folder, "package.json");
    const path = [`${preset}/jest-preset`, preset].map((name) => code.resolve(name, from)).find(Boolean);
    return spread(path === undefined ? { roots: UNRESOLVED } : read(path), settings);
  };
  const open = (config: string, index: string, settings: Constant, folder = folderOf(config)) =>
    configOf(config, index, withPreset(settings, folder), folder);

  const config = file ?? join(cwd, "package.json");
  const top = spread(read(file), options.overrides);
  const projects = fieldOf(top, "projects");
  if (projects === undefined) return [open(config, "", top)];

  const root = pathFrom(folderOf(config), fieldOf(top, "rootDir"));
  const globs = stringsOf(projects).map((glob) => pathFrom(root, glob.replace(/^<rootDir>\/?/, "")) || ".");
  const listed = pathsMatching(code.tree, globs).flatMap((candidate) => {
    const path = code.tree.has(candidate) ? candidate : configFileIn(code, candidate);
    return path && /\.([cm]?[jt]s|json)$/.test(path) ? open(path, "", read(path)) : [];
  });
  const inline = listOf(projects).flatMap((own, index) => {
    if (typeof own !== "string") return open(config, String(index), own, root);
    return hasUnresolved(own) ? { ...open(config, "", top), unreadable: "projects" } : [];
  });
  return [...listed, ...inline];
}

function configOf(file: string, index: string, settings: Constant, folder: string): RunnerConfig {
  const option = (key: string) => fieldOf(settings, key);
  const root = pathFrom(folder, stringsOf(option("rootDir"))[0]?.replace("<rootDir>", "."));
  const expand = (text: string) => text.replace("<rootDir>", `/${root}`);
  const paths = (key: string) => stringsOf(option(key)).map((path) => pathFrom(root, expand(path)));
  const patterns = (value: Constant) =>
    stringsOf(value)
      .map((pattern) => regExpOf(pattern.replaceAll("<rootDir>", join(TOP, root))))
      .filter((pattern) => pattern instanceof RegExp);
  const matching = (list: readonly RegExp[], path: string) => list.filter((pattern) => pattern.test(`${TOP}/${path}`));

  const roots = paths("roots").length > 0 ? paths("roots") : [root];
  const testRegex = patterns(option("testRegex"));
  const isUnknown = hasUnresolved(option("testMatch")) || hasUnresolved(option("testRegex"));
  const written = [...(isUnknown ? LIKELY_TESTS : []), ...stringsOf(option("testMatch"))];
  const globs = (written.length > 0 || testRegex.length > 0 ? written : TEST_MATCH).map((glob) =>
    glob.replace(/^(!?)(<rootDir>.*|\/.*)/, (_all, negation, path) => negation + pathFrom("", expand(path))),
  );
  const isMatch = globMatcher(globs);
  const ignored = [...patterns(option("testPathIgnorePatterns")), ...patterns(option("modulePathIgnorePatterns"))];
  const transform = option("transform");
  const perPath = [...patterns(Object.keys(spread(transform))), ...patterns(option("transformIgnorePatterns"))];
  const selecting = Object.fromEntries([...FILE_SELECTION_KEYS, "displayName"].map((key) => [key, undefined]));
  const common = describeSettings(spread(settings, selecting), index);
  const [name, mapper] = [option("displayName"), option("moduleNameMapper")];
  const searched = [
    ...paths("modulePaths"),
    ...paths("moduleDirectories").filter((path) => !/node_modules$/.test(path)),
  ];
  return {
    file,
    name: String(fieldOf(name, "name") ?? name ?? ""),
    base: root,
    collects: (path) =>
      roots.some((root) => isWithin(path, root)) &&
      (isMatch(path) || matching(testRegex, path).length > 0) &&
      matching(ignored, path).length === 0,
    settingsFor: (path) => `${common} ${matching(perPath, path).join(" ")}`,
    unreadable: FILE_SELECTION_KEYS.find((key) => hasUnresolved(option(key))),
    snapshotResolver: ["snapshotResolver"].find(option),
    folders: [root, ...roots, ...globs.map(folderOfGlob)],
    setupFiles: [...paths("setupFiles"), ...paths("setupFilesAfterEnv")],
    aliases: [
      ...Object.entries(isFields(mapper) ? mapper : {}).flatMap(([pattern, to]) =>
        aliasOf(pattern, stringsOf(to).map(expand)),
      ),
      ...searched.map(
        (folder) => (specifier: string) => (specifier.startsWith(".") ? undefined : `/${folder}/${specifier}`),
      ),
    ],
    resets: Object.entries(RESETS).flatMap(([key, call]) => (option(key) === true ? call : [])),
    mocksEveryModule: option("automock") === true,
  };
}

function aliasOf(pattern: string, targets: readonly string[]): ModuleAlias[] {
  const regExp = regExpOf(pattern);
  return targets.map((target) => (specifier) => {
    const match = regExp instanceof RegExp ? regExp.exec(specifier) : null;
    return match ? target.replace(/\$(\d+)/g, (_all, group) => match[Number(group)] ?? "") : undefined;
  });
}
