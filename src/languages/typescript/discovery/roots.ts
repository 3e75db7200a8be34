import { memoize, unique } from "../../../engine/collections.js";
import { isTestFolder, isTestHelperName, testFolderNames } from "../../../engine/layouts/folder-kinds.js";
import type { Layout } from "../../../engine/layouts/layout.js";
import { ancestors, isWithin, join, nameOf, relative, segments } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { packageOf } from "../manifest.js";
import { foldersOf, isScript } from "../scripts.js";
import type { RunnerConfig } from "./runner-config.js";

const SOURCE_FOLDERS = /^(src|source|lib|app|apps|packages|server|client|components|scripts|build)$/;

export interface RootOfFile {
  /** The test root: the folder that holds the tiers. */
  readonly root: string;
  readonly colocated: boolean;
}

/** Whether a path, relative to its package, has a name that only tests and their helpers use. */
export function isNamedLikeTestCode(path: string, layout: Layout): boolean {
  return (
    startsWithTier(path, layout) ||
    segments(path).some((part) => isTestFolder(part, "javascript") || isTestHelperName(part))
  );
}

function startsWithTier(path: string, layout: Layout): boolean {
  return layout.tierOfFolder(segments(path)[0] ?? "") !== undefined;
}

/** Each package has its own test root: the folder in the settings, or a folder with a usual name, or a new `tests`. */
export function placeFinder(
  tree: Tree,
  configs: readonly RunnerConfig[],
  isTest: (path: string) => boolean,
  layout: Layout,
): (path: string) => RootOfFile {
  const scripts = [...tree.keys()].filter(isScript);
  const folders = foldersOf(tree);
  const withScripts = new Set(scripts.flatMap(ancestors));

  const holdsMostlyTests = memoize((folder: string) => {
    const inside = scripts.filter((path) => isWithin(path, folder));
    return inside.filter(isTest).length * 2 > inside.length;
  });
  const rootsOf = memoize((packageRoot: string) => {
    const named = unique(configs.flatMap(({ folders }) => folders))
      .filter(
        (folder) => folder !== packageRoot && folders.has(folder) && packageOf(tree, join(folder, "_")) === packageRoot,
      )
      .map((folder) => join(packageRoot, segments(relative(packageRoot, folder))[0] ?? ""))
      .filter(
        (folder) =>
          !SOURCE_FOLDERS.test(nameOf(folder)) && !layout.tierOfFolder(nameOf(folder)) && holdsMostlyTests(folder),
      );
    const usual = testFolderNames("javascript").map((name) => join(packageRoot, name));
    // A `spec` folder without scripts may hold specifications.
    const certain = testFolderNames("any").map((name) => join(packageRoot, name));
    return unique([
      ...usual.filter((folder) => named.includes(folder)),
      ...usual.filter((folder) => withScripts.has(folder)),
      ...named,
      ...certain.filter((folder) => folders.has(folder)),
    ]);
  });

  return (path) => {
    const packageRoot = packageOf(tree, path);
    const roots = rootsOf(packageRoot);
    const own = roots.find((root) => isWithin(path, root));
    if (own !== undefined) return { root: own, colocated: false };
    const inner = ancestors(path).filter((folder) => isWithin(folder, packageRoot));
    const nested = inner.find((folder) => folder !== packageRoot && isTestFolder(nameOf(folder), "javascript"));
    // A tier folder in `src/__tests__`, or at the top of the package, counts like one in the test root.
    const withTiers = [nested, packageRoot].find(
      (root) => root !== undefined && startsWithTier(relative(root, path), layout),
    );
    if (withTiers !== undefined) return { root: withTiers, colocated: false };
    const [top = ""] = segments(relative(packageRoot, path));
    const isSeparateSuite = layout.intendedTierOfFolder(top) !== undefined && holdsMostlyTests(join(packageRoot, top));
    return { root: roots[0] ?? nested ?? join(packageRoot, "tests"), colocated: !isSeparateSuite };
  };
}
