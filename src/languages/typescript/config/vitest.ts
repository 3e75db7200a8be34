import { ancestors, folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import type { Codebase } from "../resolve/codebase.js";
import { type Constant, fieldOf, HOLE, hasHole, isFields, type Known, listOf, spread } from "../resolve/constants.js";
import type { Alias } from "../resolve/modules.js";
import { foldersOf } from "../scripts.js";
import {
  anchored,
  type Collector,
  describeSettings,
  folderOfGlob,
  globMatcher,
  LIKELY_TESTS,
  pathFrom,
  readConfig,
  stringsOf,
} from "./collector.js";

const INCLUDE = ["**/*.{test,spec}.?(c|m)[jt]s?(x)"];
/** Those of Vitest 3, which hold those of Vitest 4. */
const EXCLUDE = ["**/node_modules/**", "**/dist/**", "**/cypress/**", "**/.{idea,git,cache,output,temp}/**"];
const DEFAULTS: Readonly<Record<string, Constant>> = {
  "configDefaults.include": INCLUDE,
  "configDefaults.exclude": EXCLUDE,
  defaultInclude: INCLUDE,
  defaultExclude: EXCLUDE,
};
const SELECTING = ["include", "exclude", "dir", "root"];
const PER_GLOB = ["environmentMatchGlobs", "poolMatchGlobs"];
const RESETS = {
  restoreMocks: "restoreAllMocks",
  mockReset: "resetAllMocks",
  clearMocks: "clearAllMocks",
  unstubEnvs: "unstubAllEnvs",
  unstubGlobals: "unstubAllGlobals",
};
const ENDINGS = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"];

export function vitestConfigIn({ tree }: Codebase, folder: string): string | undefined {
  return ["vitest.config", "vite.config"]
    .flatMap((stem) => ENDINGS.map((ending) => join(folder, `${stem}.${ending}`)))
    .find((path) => tree.has(path));
}

/** The projects of Vitest when it is started in `cwd`, with this config file and these flags. */
export function vitestCollectors(code: Codebase, cwd: string, file: string | undefined, flags: Constant): Collector[] {
  const known: Known = (name, args) => {
    if (!args) return DEFAULTS[name.replace(/^vitest\/config\./, "")] ?? HOLE;
    if (name === "process.cwd") return `/${cwd}`;
    if (/\.(define(Config|Project|Workspace|Workers(Config|Project)|VitestConfig)|getViteConfig)$/.test(name))
      return args[0];
    return name.endsWith(".mergeConfig") ? merged(args[0], args[1]) : HOLE;
  };
  const read = (path: string | undefined) => (path === undefined ? {} : readConfig(code, path, known));
  const config = file ?? join(cwd, "vitest.config.ts");
  const top = merged(read(file), { test: flags });
  const test = fieldOf(top, "test");
  const root = pathFrom(cwd, fieldOf(test, "root") ?? fieldOf(top, "root"));

  const named = fieldOf(test, "projects") ?? fieldOf(test, "workspace");
  const workspace =
    typeof named === "string" && named !== HOLE
      ? pathFrom(root, named)
      : ["vitest.workspace", "vitest.projects"]
          .flatMap((stem) => ENDINGS.map((ending) => join(root, `${stem}.${ending}`)))
          .find((path) => code.tree.has(path));
  const entries = Array.isArray(named) || workspace === undefined ? named : read(workspace);
  if (entries === undefined) return [collectorOf(config, "", root, top, top)];
  if (entries === HOLE) return [{ ...collectorOf(config, "", root, top, top), unreadable: "projects" }];

  const matches = globMatcher(stringsOf(entries).map((glob) => anchored(root, glob)));
  const places = stringsOf(entries).length > 0 ? [...code.tree.keys(), ...foldersOf(code.tree)] : [];
  const listed = places
    .filter((place) => matches(place || ".") && isWithin(place, root))
    .sort()
    .flatMap((place) => {
      const isFile = code.tree.has(place);
      if (isFile && !/config/.test(nameOf(place))) return [];
      const [path, folder] = isFile ? [place, folderOf(place)] : [vitestConfigIn(code, place), place];
      const settings = read(path);
      return collectorOf(
        path ?? join(folder, nameOf(config)),
        "",
        pathFrom(folder, fieldOf(settings, "root")),
        settings,
        settings,
      );
    });
  const inline = listOf(entries).flatMap((own, index) => {
    if (typeof own === "string")
      return hasHole(own) ? { ...collectorOf(config, "", root, {}, {}), unreadable: "projects" } : [];
    const parent = fieldOf(own, "extends");
    const inherited = parent === true ? top : typeof parent === "string" ? read(pathFrom(root, parent)) : {};
    const folder = pathFrom(root, fieldOf(fieldOf(own, "test"), "root") ?? fieldOf(own, "root"));
    return collectorOf(config, String(index), folder, merged(inherited, own), own);
  });
  return [...listed, ...inline];
}

function collectorOf(config: string, index: string, root: string, settings: Constant, own: Constant): Collector {
  const option = (key: string) => fieldOf(fieldOf(settings, "test"), key);
  const base = pathFrom(root, option("dir"));
  const globs = (value: Constant, folder = base) => stringsOf(value).map((glob) => anchored(folder, glob));
  const include = globs([
    ...stringsOf(option("include")),
    ...(hasHole(option("include")) ? LIKELY_TESTS : option("include") ? [] : INCLUDE),
  ]);
  const isExcluded = globMatcher(globs(option("exclude") === HOLE ? EXCLUDE : (option("exclude") ?? EXCLUDE)));
  const isIncluded = globMatcher(include);
  const isTypeTest = globMatcher(globs(fieldOf(option("typecheck"), "include")));
  const rules = PER_GLOB.map((key) =>
    listOf(option(key)).map((rule) => {
      const [glob, value] = listOf(rule);
      return {
        value,
        matches: glob instanceof RegExp ? (p: string) => glob.test(`/${p}`) : globMatcher(globs(glob, root)),
      };
    }),
  );
  const ignored = Object.fromEntries([...SELECTING, ...PER_GLOB, "name"].map((key) => [key, undefined]));
  const common = describeSettings(spread(own, { test: spread(fieldOf(own, "test"), ignored) }), index);
  const name = option("name");
  return {
    config,
    name: String(fieldOf(name, "label") ?? name ?? ""),
    base,
    collects: (path) => isWithin(path, base) && isIncluded(path) && ![path, ...ancestors(path)].some(isExcluded),
    settingsFor: (path) =>
      JSON.stringify([common, isTypeTest(path), rules.map((list) => list.find(({ matches }) => matches(path))?.value)]),
    unreadable:
      [...SELECTING, ...PER_GLOB].find((key) => hasHole(option(key))) ??
      (hasHole(fieldOf(settings, "root")) ? "root" : undefined),
    snapshotResolver: ["resolveSnapshotPath", "snapshotEnvironment"].find(option),
    folders: [base, ...include.map(folderOfGlob)],
    setupFiles: stringsOf(option("setupFiles")).map((path) => pathFrom(root, path)),
    aliases: [option("alias"), fieldOf(fieldOf(settings, "resolve"), "alias")].flatMap((map) => aliasesOf(map, root)),
    resets: Object.entries(RESETS).flatMap(([key, call]) => (option(key) === true ? call : [])),
    mocksEveryModule: false,
  };
}

function aliasesOf(map: Constant, root: string): Alias[] {
  const pairs = isFields(map)
    ? Object.entries(map)
    : listOf(map).map((entry) => [fieldOf(entry, "find"), fieldOf(entry, "replacement")]);
  return pairs.flatMap(([find, written]): Alias[] => {
    const [text] = stringsOf(written);
    if (text === undefined) return [];
    const replacement = text.startsWith(".") ? `/${join(root, text)}${text.endsWith("/") ? "/" : ""}` : text;
    if (find instanceof RegExp) return [(name) => (find.test(name) ? name.replace(find, replacement) : undefined)];
    const prefix = String(find);
    const fits = (name: string) => name === prefix || name.startsWith(prefix.replace(/\/?$/, "/"));
    return [(name) => (fits(name) ? replacement + name.slice(prefix.length) : undefined)];
  });
}

/** As Vite's `mergeConfig`: objects merge deeply, and lists are joined. */
function merged(a: Constant, b: Constant): Constant {
  if (a === undefined || b === undefined) return a ?? b;
  if (Array.isArray(a) || Array.isArray(b)) return [...listOf(a), ...listOf(b)];
  if (!isFields(b) || !(isFields(a) || a === HOLE)) return b;
  return Object.fromEntries(
    Object.keys({ ...spread(a), ...b }).map((key) => [key, merged(fieldOf(a, key), fieldOf(b, key))]),
  );
}
