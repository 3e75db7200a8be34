import { ts } from "ts-morph";
import { append, unique } from "../../../engine/collections.js";
import { type Codebase, importedSource, perCodebase } from "../resolve/codebase.js";
import { originOf } from "../state/mutability.js";
import { importOf } from "../syntax/imports.js";
import type { Binding } from "../syntax/scopes.js";
import { sitesIn } from "../syntax/sites.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { isAmbient, providedBy } from "./effects.js";
import { activeModules } from "./loading.js";
import { ancestorsOf, outlineOf, type Piece, pieceOf } from "./outline.js";
import { type Reference, referencesIn } from "./references.js";

/** The test, its `describe` blocks, and the code that always runs for it, in its file or in imported helpers. */
export function surroundingsOf(code: Codebase, test: Piece): Piece[] {
  const source = sourceOf(test.node);
  const blocks = ancestorsOf(test);
  return [test, ...blocks, ...fileWideOf(code, source), ...blocks.flatMap((block) => ambientIn(code, block.children))];
}

/** The code that affects every test of a file. */
export const fileWideOf: (code: Codebase, source: ScriptSource) => readonly Piece[] = perCodebase((code, source) => {
  const helpers = activeModules(code, source);
  return [...helpers.filter((helper) => code.isTestSide(helper.path)), source].flatMap((module) =>
    ambientIn(code, outlineOf(code, module).top),
  );
});

const ambientIn = perCodebase((code: Codebase, siblings: readonly Piece[]): readonly Piece[] =>
  siblings
    .flatMap((piece) => (piece.role === "hook" ? [piece, ...piece.children] : piece))
    .filter((piece) => isAmbient(code, piece)),
);

/** Everything that a test needs in order to run, in its own file and in helpers. */
export const closureOf: (code: Codebase, test: Piece) => readonly Piece[] = perCodebase((code, test) =>
  reached(code, surroundingsOf(code, test), ancestorsOf(test)),
);

/** The roots and everything they refer to, in order of first use, for a test inside these blocks. */
export function reached(
  code: Codebase,
  roots: readonly Piece[],
  blocks: readonly Piece[],
  referencesOf: (piece: Piece) => readonly Reference[] = referencesIn,
): Piece[] {
  const pieces = new Set(roots);
  for (const piece of pieces) {
    if (piece.parent) pieces.add(piece.parent);
    for (const { binding } of referencesOf(piece)) {
      for (const target of declarersOf(code, binding)) pieces.add(target);
      for (const provider of providersOf(code, binding)) {
        const block = provider.parent?.role === "hook" ? provider.parent.parent : provider.parent;
        if (!block || blocks.includes(block)) pieces.add(provider);
      }
    }
    for (const loaded of loadedInside(code, piece)) pieces.add(loaded);
  }
  return [...pieces];
}

/**
 * The test-side variable that a name refers to, following imports. Undefined for production code, libraries and
 * modules.
 */
export function testSideOrigin(code: Codebase, binding: Binding): Binding | undefined {
  const origin = originOf(code, binding);
  return origin && code.isTestSide(sourceOf(origin.scope).path) ? origin : undefined;
}

/** The items that declare a name, following imports. For a whole helper module, these are all its definitions. */
export const declarersOf: (code: Codebase, binding: Binding) => readonly Piece[] = perCodebase((code, binding) => {
  const origin = testSideOrigin(code, binding);
  if (origin) return unique(origin.names.flatMap((name) => pieceOf(code, name) ?? []));
  const specifier = originOf(code, binding) ? undefined : importOf(binding)?.specifier;
  const local = pieceOf(code, binding.declaration);
  return [
    ...(local && local.role !== "import" ? [local] : []),
    ...(specifier ? wholeHelper(code, specifier.text, specifier) : []),
  ];
});

function wholeHelper(code: Codebase, specifier: string, from: ts.Node): readonly Piece[] {
  const module = importedSource(code, specifier, from);
  if (!module || !code.isTestSide(module.path)) return [];
  return outlineOf(code, module).top.filter(({ role }) => role === "definition" || role === "export");
}

/** The helpers that an item loads while it runs, or re-exports. */
const loadedInside = perCodebase((code: Codebase, piece: Piece): readonly Piece[] => {
  if (piece.body || piece.role === "import" || ts.isImportDeclaration(piece.node)) return [];
  return sitesIn(piece.node).flatMap((site) =>
    site.kind === "module" ? wholeHelper(code, site.literal.text, site.node) : [],
  );
});

function providersOf(code: Codebase, binding: Binding): readonly Piece[] {
  const origin = testSideOrigin(code, binding);
  return (origin && providersIn(code, sourceOf(origin.scope)).get(origin)) ?? [];
}

const providersIn = perCodebase((code: Codebase, source: ScriptSource) => {
  const providers = new Map<Binding, Piece[]>();
  for (const piece of outlineOf(code, source).pieces) {
    for (const binding of providedBy(code, piece)) append(providers, binding, piece);
  }
  return providers;
});
