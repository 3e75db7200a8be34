import picomatch from "picomatch";
import { ts } from "ts-morph";
import { join } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { type Codebase, findExport, sourceAt } from "../resolve/codebase.js";
import {
  type Constant,
  constantOf,
  hasUnresolved,
  type LibraryEvaluator,
  listOf,
  UNRESOLVED,
} from "../resolve/constants.js";
import type { ModuleAlias } from "../resolve/modules.js";
import { foldersOf } from "../scripts.js";

/** One set of a runner's settings: a config file, or one project in it. */
export interface RunnerConfig {
  /** The config file. If there is none, the default path. */
  readonly file: string;
  readonly name: string;
  /** The folder below which it looks for tests. */
  readonly base: string;
  collects(path: string): boolean;
  /** All settings that apply to a test at this path, serialised for comparison. */
  settingsFor(path: string): string;
  /** A setting that depends on a test's path and cannot be read without running the config. */
  readonly unreadable?: string | undefined;
  /** The setting that gives snapshots a custom location. */
  readonly snapshotResolver?: string | undefined;
  /** The folders that its patterns name. */
  readonly folders: readonly string[];
  readonly setupFiles: readonly string[];
  readonly aliases: readonly ModuleAlias[];
  /** The calls that the runner makes between tests, such as `restoreAllMocks`. */
  readonly resets: readonly string[];
  readonly mocksEveryModule: boolean;
}

/** The globs to use if the settings cannot be evaluated. Only files that register tests count. */
export const LIKELY_TESTS = ["**/{test,tests,__tests__,spec}/**", "**/*[._-]{test,spec}.*"];

/** What a config file exports. */
export function readConfig(code: Codebase, path: string, known: LibraryEvaluator): Constant {
  const blob = code.tree.get(path);
  if (blob && path.endsWith(".json")) {
    const { text } = readText(blob);
    const { config, error } = ts.parseConfigFileTextToJson(path, `{"value": ${text}\n}`);
    return error ? UNRESOLVED : config.value;
  }
  const source = sourceAt(code, path);
  const exported = source && findExport(code, source, "default");
  return exported?.kind === "node" ? constantOf(code, exported.node, known) : UNRESOLVED;
}

/** The strings of a setting that are fully known. */
export function stringsOf(value: Constant): string[] {
  return listOf(value).filter((item): item is string => typeof item === "string" && !hasUnresolved(item));
}

/** Turns a path from a config into a path in the tree. */
export function pathFrom(folder: string, value: Constant): string {
  const [path = ""] = stringsOf(value);
  return path.startsWith("/") ? join(".", path) : join(folder, path);
}

/** Globs over paths in the tree. A later one overrides an earlier one, and `!` negates. */
export function globMatcher(globs: readonly string[]): (path: string) => boolean {
  const rules = globs.map((glob) => {
    const negated = /^!(?!\()/.test(glob);
    return { negated, matches: picomatch(glob.slice(Number(negated)) || ".", { dot: true }) };
  });
  return (path) => {
    const last = rules.findLast(({ matches }) => matches(path));
    return last ? !last.negated : rules.length > 0 && rules.every(({ negated }) => negated);
  };
}

/** The files and folders that the globs match, sorted. */
export function pathsMatching(tree: Tree, globs: readonly string[]): string[] {
  if (globs.length === 0) return [];
  const matches = globMatcher(globs);
  return [...tree.keys(), ...foldersOf(tree)].filter((path) => matches(path || ".")).sort();
}

/** Turns a glob that is relative to `folder` into one that is relative to the top of the tree. */
export function globFrom(folder: string, glob: string): string {
  const [, negation = "", pattern = ""] = /^(!(?!\())?(.*)$/s.exec(glob) ?? [];
  return negation + pathFrom(folder.replace(/[()[\]{}*?!+@]/g, "\\$&"), pattern);
}

/** The folder that a glob names before its first wildcard. */
export function folderOfGlob(glob: string): string {
  return picomatch.scan(glob).base;
}

/** Serialises settings. `identity` distinguishes settings that are not fully known. */
export function describeSettings(settings: Constant, identity: string): string {
  const text = JSON.stringify(settings, (_key, value) => (value instanceof RegExp ? value.source : value));
  return hasUnresolved(settings) ? `${identity} ${text}` : text;
}
