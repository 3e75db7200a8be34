import { append, groupBy, lazy, memoize } from "../collections.js";
import type { Objection } from "../model/language.js";
import { ancestors } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";
import type { Address, Relocation } from "./relocation.js";

/** All that goes from one file to one other file, or stays in it. */
export interface Route {
  readonly from: Address;
  readonly to: Address;
  readonly relocations: readonly Relocation[];
}

/** A plan's relocations, indexed so that no question about them costs a pass over every test. */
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
  /** Whether all that the file held goes elsewhere, and nothing takes its place. */
  vacates(path: string): boolean;
}

export const movesOf: (relocations: readonly Relocation[]) => Moves = memoize(indexMoves, new WeakMap());

function indexMoves(relocations: readonly Relocation[]): Moves {
  const routes = [...groupBy(relocations, ({ from }) => from.path).values()]
    .flatMap((ofFile) => [...groupBy(ofFile, ({ to }) => to.path).values()])
    .flatMap((group): Route[] => (group[0] ? [{ ...group[0], relocations: group }] : []));
  const starts = lazy(() => byPlace(routes, (route) => route.from.path));
  const ends = lazy(() => byPlace(routes, (route) => route.to.path));
  return {
    changed: relocations.filter(isChanged),
    routes,
    moved: routes.filter((route) => route.relocations.some(isChanged)),
    from: (path) => starts().get(path) ?? [],
    into: (path) => ends().get(path) ?? [],
    vacates: (path) => starts().has(path) && !ends().has(path),
  };
}

export function isChanged({ from, to }: Relocation): boolean {
  return from.path !== to.path || from.id !== to.id || from.aliases.some((alias, index) => alias !== to.aliases[index]);
}

/** Items under their path and under each folder above it. */
function byPlace<Item>(items: Iterable<Item>, pathOf: (item: Item) => string): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  for (const item of items) for (const place of placesOf(pathOf(item))) append(index, place, item);
  return index;
}

export function placesOf(path: string): string[] {
  return [path, ...ancestors(path)];
}

const placesIn = memoize((tree: Tree) => byPlace(tree.keys(), (path) => path), new WeakMap());

/** The file at `place`, or the files below it. */
export function filesAt(tree: Tree, place: string): readonly string[] {
  return placesIn(tree).get(place) ?? [];
}

export function objectTo(relocations: readonly Relocation[], reason: string): Objection {
  return { tests: relocations.flatMap(({ from }) => from.id ?? []), reason };
}

/** Whether `id` is `prefix`, or a test inside the file or class that `prefix` names. */
export function isUnder(id: string | undefined, prefix: string): boolean {
  return id !== undefined && (id === prefix || id.startsWith(`${prefix}::`));
}
