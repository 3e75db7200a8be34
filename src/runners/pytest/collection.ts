import picomatch from "picomatch";
import { memoize } from "../../engine/collections.js";
import { ancestors, isWithin, segments } from "../../engine/tree/paths.js";
import { fnmatch, matchesPath } from "../../languages/python/discovery/fnmatch.js";
import type { CollectableFiles } from "../../languages/python/discovery/settings.js";

interface CollectionSettings {
  readonly root: string;
  readonly testpaths: readonly string[];
  readonly norecursedirs: readonly string[];
  readonly ignored: readonly string[];
  readonly ignoredGlobs: readonly string[];
}

/** The files that `pytest` collects when it is given no arguments, in the order in which it runs them. */
export function collect(settings: CollectionSettings, files: CollectableFiles): string[] {
  const { root, testpaths, norecursedirs, ignored, ignoredGlobs } = settings;
  const existing = new Set(files.paths.flatMap((path) => [path, ...ancestors(path)]));
  const named = testpaths.flatMap((pattern) => {
    const [path = ""] = pattern.split("::");
    if (/[*?[]/.test(path)) return [...existing].filter((other) => picomatch.isMatch(other, path)).sort();
    return existing.has(path) ? path : [];
  });
  const starts = named.length > 0 ? named : [root];

  const isIgnored = memoize((path: string): boolean => {
    if (ignored.includes(path) || ignoredGlobs.some((glob) => fnmatch(path, glob))) return true;
    if (!path.endsWith(".py") && matchesPath(path, norecursedirs)) return true;
    return files.isIgnoredByConftest(path);
  });
  const startOf = (path: string): number =>
    starts.findIndex((start) => {
      if (path === start) return true;
      if (!isWithin(path, start) || !files.isNamedAsTest(path)) return false;
      return [path, ...ancestors(path)].every((entry) => isWithin(start, entry) || !isIgnored(entry));
    });
  return files.paths
    .map((path) => ({ path, start: startOf(path) }))
    .filter(({ start }) => start >= 0)
    .sort((a, b) => a.start - b.start || compareEntries(a.path, b.path))
    .map(({ path }) => path);
}

/** pytest sorts the files and subfolders of a folder together, by name. */
function compareEntries(a: string, b: string): number {
  const [left, right] = [segments(a), segments(b)];
  const index = left.findIndex((name, at) => name !== right[at]);
  return (left[index] ?? "") < (right[index] ?? "") ? -1 : 1;
}
