import { memoize, unique } from "../../../engine/collections.js";
import { isTestFolder, isTestHelperName, testFolderNames } from "../../../engine/layouts/folder-names.js";
import { tierMeantBy } from "../../../engine/layouts/places.js";
import { isTier } from "../../../engine/model/tier.js";
import { ancestors, isWithin, join, nameOf, relative, segments } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { packageOf } from "../manifest.js";
import { foldersOf, isScript } from "../scripts.js";
import type { Collector } from "./collector.js";

const SOURCE_FOLDERS = /^(src|source|lib|app|apps|packages|server|client|components|scripts|build)$/;

export interface Place {
  /** The folder under which the file's tiers lie. */
  readonly root: string;
  readonly colocated: boolean;
}

/** Whether a path, from the folder of its package, has a name that only tests and their support have. */
export function isNamedLikeSupport(path: string): boolean {
  const parts = segments(path);
  return isTier(parts[0]) || parts.some((part) => isTestFolder(part, "javascript") || isTestHelperName(part));
}

export const isSupportName = isTestHelperName;

/** Each package has its own root: the folder that the settings name, else the usual one, else a new `tests`. */
export function placeFinder(
  tree: Tree,
  collectors: readonly Collector[],
  isTest: (path: string) => boolean,
): (path: string) => Place {
  const scripts = [...tree.keys()].filter(isScript);
  const folders = foldersOf(tree);
  const withScripts = new Set(scripts.flatMap(ancestors));

  const holdsMostlyTests = memoize((folder: string) => {
    const inside = scripts.filter((path) => isWithin(path, folder));
    return inside.filter(isTest).length * 2 > inside.length;
  });
  const rootsOf = memoize((owner: string) => {
    const named = unique(collectors.flatMap(({ folders }) => folders))
      .filter((folder) => folder !== owner && folders.has(folder) && packageOf(tree, join(folder, "_")) === owner)
      .map((folder) => join(owner, segments(relative(owner, folder))[0] ?? ""))
      .filter((folder) => !SOURCE_FOLDERS.test(nameOf(folder)) && !isTier(nameOf(folder)) && holdsMostlyTests(folder));
    const usual = testFolderNames("javascript").map((name) => join(owner, name));
    // A `spec` folder without scripts may hold specifications.
    const certain = testFolderNames("any").map((name) => join(owner, name));
    return unique([
      ...usual.filter((folder) => named.includes(folder)),
      ...usual.filter((folder) => withScripts.has(folder)),
      ...named,
      ...certain.filter((folder) => folders.has(folder)),
    ]);
  });

  return (path) => {
    const owner = packageOf(tree, path);
    const roots = rootsOf(owner);
    const own = roots.find((root) => isWithin(path, root));
    if (own !== undefined) return { root: own, colocated: false };
    const inner = ancestors(path).filter((folder) => isWithin(folder, owner));
    const nested = inner.find((folder) => folder !== owner && isTestFolder(nameOf(folder), "javascript"));
    // A tier folder in `src/__tests__`, or at the top of the package, is as good as one in the root.
    const sorted = [nested, owner].find((root) => root !== undefined && isTier(segments(relative(root, path))[0]));
    if (sorted !== undefined) return { root: sorted, colocated: false };
    const [top = ""] = segments(relative(owner, path));
    const isApart = tierMeantBy(top) !== undefined && holdsMostlyTests(join(owner, top));
    return { root: roots[0] ?? nested ?? join(owner, "tests"), colocated: !isApart };
  };
}
