import { memoize, unique } from "../../engine/collections.js";
import { isWithin, nameOf, relative } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { Collector } from "./config/collector.js";
import { readCollectors } from "./config/collectors.js";
import { isNamedLikeSupport, isSupportName, type Place, placeFinder } from "./config/roots.js";
import { type Home, isSample } from "./homes.js";
import { packageOf } from "./manifest.js";
import { type Codebase, sourceAt } from "./resolve/codebase.js";
import { createResolver, findSource } from "./resolve/modules.js";
import { readTsconfigs, type Tsconfigs } from "./resolve/tsconfig.js";
import { isDeclarationFile, isScript } from "./scripts.js";
import type { ScriptSource } from "./syntax/source.js";

/** One project in one tree: its code, and the settings under which its tests run. */
export interface Context extends Codebase {
  readonly home: Home;
  readonly tsconfigs: Tsconfigs;
  readonly collectors: readonly Collector[];
  /** The settings that would collect a file at this path. */
  collectorsOf(path: string): readonly Collector[];
  /** Whether the path belongs to this project, and not to one inside it. */
  owns(path: string): boolean;
  placeOf(path: string): Place;
  /** The same project in another tree. */
  in(tree: Tree): Context;
}

export function contextOf(tree: Tree, home: Home, homes: readonly Home[]): Context {
  const tsconfigs = readTsconfigs(tree);
  const collectors = readCollectors(
    { tree, resolve: createResolver(tree, tsconfigs), isTestSide: () => false },
    home,
    homes,
  );
  const collectorsOf = memoize((path: string) =>
    isScript(path) && !isDeclarationFile(path) && !path.includes("node_modules/")
      ? collectors.filter((collector) => collector.collects(path))
      : [],
  );
  const inner = homes.filter(({ root }) => root !== home.root && isWithin(root, home.root));
  const placeOf = placeFinder(tree, collectors, (path) => collectorsOf(path).length > 0);
  const setupFiles = new Set(collectors.flatMap(({ setupFiles }) => setupFiles.map((path) => findSource(tree, path))));
  const isTestSide = memoize((path: string) => {
    const owner = packageOf(tree, path);
    if (isNamedLikeSupport(relative(owner, path)) || collectorsOf(path).length > 0 || setupFiles.has(path)) return true;
    return isSupportName(nameOf(owner)) || !placeOf(path).colocated;
  });
  return {
    tree,
    home,
    tsconfigs,
    collectors,
    collectorsOf,
    placeOf,
    isTestSide,
    resolve: createResolver(
      tree,
      tsconfigs,
      collectors.flatMap(({ aliases }) => aliases),
    ),
    in: (other) => contextOf(other, home, homes),
    owns: (path) =>
      isWithin(path, home.root) &&
      !inner.some(({ root }) => isWithin(path, root)) &&
      !isSample(relative(home.root, packageOf(tree, path))),
  };
}

/** The set-up files that run before a test file. */
export function setupOf(context: Context, path: string): ScriptSource[] {
  const paths = context.collectorsOf(path).flatMap(({ setupFiles }) => setupFiles);
  return unique(paths).flatMap((setup) => sourceAt(context, findSource(context.tree, setup)) ?? []);
}
