import { NoTestsError } from "./errors.js";
import { FactStore } from "./facts/store.js";
import { layoutFor } from "./layouts/choose.js";
import type { Language, Project, Suite } from "./model/language.js";
import type { Settings } from "./model/settings.js";
import { ancestors } from "./tree/paths.js";
import type { Tree } from "./tree/tree.js";

export async function projectsOf(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  store = new FactStore(tree),
): Promise<Project[]> {
  const tracked = store.track(tree);
  const layout = layoutFor(settings);
  return (await Promise.all(languages.map((language) => language.projects(tracked, { store, layout })))).flat();
}

/** The paths of the suite's test files, readable or not, that are at or below one of the paths in `scope`. */
export function pathsInScope(suite: Suite, scope?: readonly string[]): Set<string> {
  return new Set([...suite.files, ...suite.unreadable].map(({ path }) => path).filter(inScope(scope)));
}

export function inScope(scope: readonly string[] = [""]): (path: string) => boolean {
  const places = new Set(scope);
  return (path) => [path, ...ancestors(path)].some((place) => places.has(place));
}

export function requireTests(suites: readonly Suite[], languages: readonly Language[]): void {
  if (suites.some(({ files, unreadable }) => files.length + unreadable.length > 0)) return;
  throw new NoTestsError(
    "this project",
    languages.flatMap(({ runners = [] }) => runners),
  );
}
