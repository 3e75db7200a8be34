import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { declarersOf, reached, surroundingsOf } from "../discovery/closure.js";
import { type Handle, handleIn } from "../discovery/handles.js";
import { loadSequence, loadsOf } from "../discovery/loading.js";
import { ancestorsOf, outlineOf, type Piece, pieceOf } from "../discovery/outline.js";
import { bindingsOf, type Reference, referencesIn } from "../discovery/references.js";
import type { Codebase } from "../resolve/codebase.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import { type Binding, referencesTo } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import type { Selection } from "./cut.js";

/** What one destination takes from one file. */
export interface Part extends Selection {
  readonly source: ScriptSource;
  readonly to: string;
  /** The names that it imports from shared modules, each with the module's path. */
  readonly borrowed: ReadonlyMap<Binding, string>;
  readonly idle: readonly Handle[];
}

/** The shared module to which each extracted definition goes. */
export type Homes = ReadonlyMap<Piece, string>;

/**
 * Splits a file into one part for each destination of its tests.
 * Code that no test needs goes to the first part that has its enclosing block.
 */
export function partsOf(
  code: Codebase,
  source: ScriptSource,
  tests: ReadonlyMap<string, readonly Piece[]>,
  homes: Homes,
): Part[] {
  const { pieces, top } = outlineOf(code, source);
  const parts = [...tests].map(([to, own]) => {
    const needs = own.flatMap((test) => needed(code, surroundingsOf(code, test), ancestorsOf(test), to, homes));
    return { to, kept: new Set([...needs, ...top.filter(isModuleMarker)]) };
  });
  for (const piece of pieces) {
    if (piece.role === "import" || homes.has(piece) || parts.some(({ kept }) => kept.has(piece))) continue;
    const blocks = ancestorsOf(piece).filter(({ role }) => role === "describe");
    const heir = parts.find(({ kept }) => blocks.every((block) => kept.has(block)));
    if (heir) for (const need of needed(code, [piece], blocks, heir.to, homes)) heir.kept.add(need);
  }
  return parts.map(({ to, kept }) => partOf(code, source, to, withLoads(code, source, kept), homes));
}

/** What a shared module takes from a file. */
export function sharedPart(code: Codebase, source: ScriptSource, to: string, homes: Homes): Part {
  const own = outlineOf(code, source).top.filter((piece) => homes.get(piece) === to);
  return partOf(code, source, to, new Set(needed(code, own, [], to, homes)), homes);
}

function partOf(code: Codebase, source: ScriptSource, to: string, kept: ReadonlySet<Piece>, homes: Homes): Part {
  const own = [...kept].filter(({ node }) => sourceOf(node) === source);
  const used = new Set(own.flatMap((piece) => namesNeededBy(code, piece)).map(({ binding }) => binding));
  const borrowed = [...used].flatMap((binding) => {
    const home = homeOf(code, binding, homes);
    return home === undefined || home === to ? [] : [[binding, home] as const];
  });
  // In JavaScript, a name may be imported only for a type in a JSDoc comment.
  const isKept = (position: number) =>
    own.some(({ row, body }) => row.start <= position && position < (body?.getStart() ?? row.end));
  const typeNames = matchesInComments(source, /@\w+ \{[^\n]*\}/g).flatMap(({ 0: tag, index }) =>
    isKept(index) ? tag.split(/[^\w$]+/) : [],
  );
  const isInComment = (binding: Binding) => referencesTo(binding).length === 0 && typeNames.includes(binding.name);
  const imports = (binding: Binding) => used.has(binding) || isInComment(binding);
  const documented = outlineOf(code, source).top.filter(
    (piece) => piece.role === "import" && bindingsOf(piece).some(imports),
  );
  return {
    source,
    to,
    pieces: new Set([...own, ...documented]),
    imports,
    borrowed: new Map(borrowed),
    idle: idleHandles(code, own, used),
  };
}

/** Everything that the roots need, including imports, except what comes from a shared module. */
function needed(code: Codebase, roots: readonly Piece[], blocks: readonly Piece[], to: string, homes: Homes): Piece[] {
  const follow = (piece: Piece) =>
    namesNeededBy(code, piece).filter(({ binding }) => (homeOf(code, binding, homes) ?? to) === to);
  const pieces = reached(code, roots, blocks, follow);
  const imports = pieces.flatMap(follow).flatMap(({ binding }) => pieceOf(code, binding.declaration) ?? []);
  // An import can itself need a definition: the `require` that `createRequire` returned.
  return [
    ...pieces,
    ...reached(
      code,
      unique(imports).filter(({ role }) => role === "import"),
      blocks,
      follow,
    ),
  ];
}

function namesNeededBy(code: Codebase, piece: Piece): Reference[] {
  return referencesIn(piece).filter(({ node }) => node !== handleIn(code, piece)?.name);
}

/** The set-up variables that only tests in other parts use. */
function idleHandles(code: Codebase, pieces: readonly Piece[], used: ReadonlySet<Binding>): Handle[] {
  return pieces.flatMap((piece) => {
    const handle = handleIn(code, piece);
    if (!handle) return [];
    const isIdle =
      handle.declarer === piece
        ? !used.has(handle.variable) && referencesTo(handle.variable).length > 0
        : !pieces.includes(handle.declarer);
    return isIdle ? handle : [];
  });
}

function homeOf(code: Codebase, binding: Binding, homes: Homes): string | undefined {
  const [declarer] = homes.size > 0 ? declarersOf(code, binding) : [];
  return declarer && homes.get(declarer);
}

/** Adds the imports that are needed to load the same active modules in the same order. */
function withLoads(code: Codebase, source: ScriptSource, kept: ReadonlySet<Piece>): Set<Piece> {
  const loading = outlineOf(code, source).top.filter((piece) => loadsOf(code, piece).length > 0);
  const staying = new Set(loading);
  for (const piece of loading.filter((piece) => !kept.has(piece))) {
    const rest = loading.filter((other) => other !== piece && staying.has(other));
    const sequence = unique(rest.flatMap((other) => loadsOf(code, other)));
    if (sequence.join() === loadSequence(code, source).join()) staying.delete(piece);
  }
  return new Set([...kept, ...staying]);
}

/** `export {}`. */
export function isModuleMarker({ node }: Piece): boolean {
  const clause = ts.isExportDeclaration(node) && !node.moduleSpecifier ? node.exportClause : undefined;
  return clause !== undefined && ts.isNamedExports(clause) && clause.elements.length === 0;
}
