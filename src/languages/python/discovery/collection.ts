import picomatch from "picomatch";
import { memoize } from "../../../engine/collections.js";
import { ancestors, folderOf, isWithin, join, segments } from "../../../engine/tree/paths.js";
import type { Module, Program } from "../resolve/program.js";
import { stringValue } from "../syntax/expressions.js";
import { descendants, isGlobal, topStatement } from "../syntax/node.js";
import { fnmatch, matchesPath } from "./fnmatch.js";

/** The conftest.py files that apply to a path, innermost first. */
export function conftestsOf(program: Program, path: string): Module[] {
  const folders = ancestors(path).filter((folder) => isWithin(folder, program.files.settings.root));
  return folders.flatMap((folder) => program.module(join(folder, "conftest.py")) ?? []);
}

/** The files that a bare `pytest` collects, in the order in which it runs them. */
export function collectedPaths(program: Program): string[] {
  const { files } = program;
  const { root, testpaths, norecursedirs, ignored, ignoredGlobs } = files.settings;
  const known = new Set(files.paths.flatMap((path) => [path, ...ancestors(path)]));
  const named = testpaths.flatMap((pattern) => {
    const [path = ""] = pattern.split("::");
    return /[*?[]/.test(path)
      ? [...known].filter((place) => picomatch.isMatch(place, path)).sort()
      : known.has(path)
        ? path
        : [];
  });
  const starts = named.length > 0 ? named : [root];

  const isIgnored = memoize((path: string): boolean => {
    if (ignored.includes(path) || ignoredGlobs.some((glob) => fnmatch(path, glob))) return true;
    if (!path.endsWith(".py") && matchesPath(path, norecursedirs)) return true;
    return conftestsOf(program, path).some((conftest) => ignoredBy(conftest).some((glob) => fnmatch(path, glob)));
  });
  const startOf = (path: string): number =>
    starts.findIndex((start) => {
      if (path === start) return true;
      if (!isWithin(path, start) || !files.isNamedAsTest(path)) return false;
      return [path, ...ancestors(path)].every((place) => isWithin(start, place) || !isIgnored(place));
    });
  return files.paths
    .map((path) => ({ path, start: startOf(path) }))
    .filter(({ start }) => start >= 0)
    .sort((a, b) => a.start - b.start || compareEntries(a.path, b.path))
    .map(({ path }) => path);
}

/** Every string near `collect_ignore` counts, under whatever condition: such a file is best left where it is. */
const ignoredBy = memoize(({ path, source }: Module): string[] => {
  if (!source.text.includes("collect_ignore")) return [];
  const mentions = descendants(source.root, "identifier").filter(
    (node) => isGlobal(node) && /^collect_ignore(_glob)?$/.test(node.text),
  );
  const strings = mentions.flatMap((mention) => descendants(topStatement(mention), "string"));
  return strings.flatMap((node) => {
    const value = stringValue(node);
    return value ? join(folderOf(path), value) : [];
  });
}, new WeakMap());

/** pytest walks each folder's files and subfolders together, in the order of their names. */
function compareEntries(a: string, b: string): number {
  const [left, right] = [segments(a), segments(b)];
  const index = left.findIndex((name, at) => name !== right[at]);
  return (left[index] ?? "") < (right[index] ?? "") ? -1 : 1;
}
