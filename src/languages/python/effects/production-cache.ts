import type { ProjectFiles } from "../resolve/files.js";
import { ResultCache } from "./interpreter/interpreter.js";

const byProject = new WeakMap<object, { readonly production: readonly unknown[]; readonly cache: ResultCache }>();

/** The interpreter's results for production code. All trees of a run share them while that code is unchanged. */
export function productionCache(files: ProjectFiles): ResultCache {
  const production = files.paths.flatMap((path) => (files.isTestSide(path) ? [] : [path, files.tree.get(path)]));
  const known = byProject.get(files.settings);
  const isSame =
    known?.production.length === production.length && known.production.every((part, at) => part === production[at]);
  const cache = isSame ? known.cache : new ResultCache();
  byProject.set(files.settings, { production, cache });
  return cache;
}
