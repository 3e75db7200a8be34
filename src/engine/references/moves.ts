import { append, groupBy, lazy, memoize, unique } from "../collections.js";
import type { Objection } from "../model/language.js";
import type { TestAddress, TestRunner } from "../model/runner.js";
import { ancestors } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";

/** Every name by which a setting or a script can refer to a test or a file. */
export interface Address extends TestAddress {
  /** Other names of the file, such as its dotted module name. The old and new lists have the same order. */
  readonly aliases: readonly string[];
}

/** A test, or a file that moves with tests, before and after. For a test that stays, both are equal. */
export interface Relocation {
  readonly from: Address;
  readonly to: Address;
}

/** The tests that go from one file to one other file, or that stay in their file. */
export interface Route extends Relocation {
  readonly relocations: readonly Relocation[];
}

/** A plan's relocations, indexed so that no query has to scan every test. */
export interface Moves {
  /** The relocations that change a path, an id or an alias. */
  readonly changed: readonly Relocation[];
  readonly routes: readonly Route[];
  /** The routes with a changed relocation. */
  readonly moved: readonly Route[];
  /** The routes that start at this file or below this folder. */
  from(path: string): readonly Route[];
  /** The routes that end at this file or below this folder. */
  into(path: string): readonly Route[];
  /** The routes that start at this dotted module or in this package. */
  fromModule(name: string): readonly Route[];
  /** Whether everything leaves this file or folder, and nothing moves in. */
  empties(path: string): boolean;
}

export interface MovePlan {
  /** The tree before the moves. */
  readonly tree: Tree;
  readonly moves: Moves;
  readonly runners: readonly TestRunner[];
}

export interface AppliedPlan extends MovePlan {
  /** The tree after the moves. */
  readonly result: Tree;
}

export const movesOf: (relocations: readonly Relocation[]) => Moves = memoize(indexMoves, new WeakMap());

function indexMoves(relocations: readonly Relocation[]): Moves {
  const routes = [...groupBy(relocations, ({ from }) => from.path).values()]
    .flatMap((ofFile) => [...groupBy(ofFile, ({ to }) => to.path).values()])
    .flatMap((group): Route[] => (group[0] ? [{ ...group[0], relocations: group }] : []));
  const starts = lazy(() => indexBy(routes, ({ from }) => pathAndAncestors(from.path)));
  const ends = lazy(() => indexBy(routes, ({ to }) => pathAndAncestors(to.path)));
  const modules = lazy(() => indexBy(routes, ({ from }) => modulesOf(from)));
  return {
    changed: relocations.filter(isChanged),
    routes,
    moved: routes.filter((route) => route.relocations.some(isChanged)),
    from: (path) => starts().get(path) ?? [],
    into: (path) => ends().get(path) ?? [],
    fromModule: (name) => modules().get(name) ?? [],
    empties: (path) => starts().has(path) && !ends().has(path),
  };
}

export function isChanged({ from, to }: Relocation): boolean {
  return from.path !== to.path || from.id !== to.id || from.aliases.some((alias, index) => alias !== to.aliases[index]);
}

function indexBy<Item>(items: Iterable<Item>, keysOf: (item: Item) => readonly string[]): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  for (const item of items) for (const key of keysOf(item)) append(index, key, item);
  return index;
}

/** The file's module names, and the packages above them. */
export function modulesOf({ aliases }: Address): string[] {
  return unique(
    aliases.flatMap((alias) => alias.split(".").map((_, last, parts) => parts.slice(0, last + 1).join("."))),
  );
}

/** The path, and the folders above it. */
export function pathAndAncestors(path: string): string[] {
  return [path, ...ancestors(path)];
}

const placesIn = memoize((tree: Tree) => indexBy(tree.keys(), pathAndAncestors), new WeakMap());

/** The file at `place`, or the files below it. */
export function filesAt(tree: Tree, place: string): readonly string[] {
  return placesIn(tree).get(place) ?? [];
}

/** Whether the moves leave no file at or below this path. */
export function isRemoved(path: string, { tree, moves, result }: AppliedPlan): boolean {
  return moves.empties(path) && !filesAt(tree, path).some((file) => result.has(file));
}

/** The routes that cause a change on this route. For tests that stay, those are the routes that merge into their file. */
export function causesOf(route: Route, moves: Moves): readonly Route[] {
  return route.from.path === route.to.path ? moves.into(route.to.path).filter((other) => other !== route) : [route];
}

export function objectionFor(moved: readonly (Route | Relocation)[], reason: string): Objection {
  const relocations = moved.flatMap((one) => ("relocations" in one ? one.relocations : one));
  return { tests: relocations.flatMap(({ from }) => from.id ?? []), reason };
}

/** Whether `id` is `prefix`, or a test inside the file or class that `prefix` names. */
export function isUnder(id: string | undefined, prefix: string): boolean {
  return id !== undefined && (id === prefix || id.startsWith(`${prefix}::`));
}
