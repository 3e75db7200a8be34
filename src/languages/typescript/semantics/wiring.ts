import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { declarersOf, reached } from "../discovery/closure.js";
import { isAmbient } from "../discovery/effects.js";
import { handleIn } from "../discovery/handles.js";
import { loadsOf } from "../discovery/loading.js";
import { ancestorsOf, outlineOf, type Piece, pieceOf } from "../discovery/outline.js";
import { isPrologue } from "../discovery/rows.js";
import { type Activity, activityOf } from "../effects/calls.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { importOf, specifierOf } from "../syntax/imports.js";
import { sourceOf } from "../syntax/source.js";
import { shapeOf } from "./shape.js";

/** Pieces with all that they depend on. Two graphs with one digest correspond piece by piece. */
export interface Graph {
  readonly pieces: readonly Piece[];
  /** Covers their code, which of them each name means, and the order in which they run where that can matter. */
  readonly digest: string;
}

export function graphOf(code: Codebase, roots: readonly Piece[], blocks: readonly Piece[]): Graph {
  const pieces = reached(code, roots, blocks, (piece) => shapeOf(code, piece).references);
  const places = new Map(pieces.map((piece, index) => [piece, index]));
  const wires = pieces.map((piece) => {
    const { digest, references } = shapeOf(code, piece);
    const targets = references.map(({ binding }) => declarersOf(code, binding).map((target) => places.get(target)));
    const holder = handleIn(code, piece)?.declarer;
    if (holder && holder !== piece && places.has(holder)) targets.push([places.get(holder)]);
    return `${digest} ${piece.parent && places.get(piece.parent)} ${targets.join(" ")} ${timingOf(code, piece)}`;
  });
  // Hooks are registered in one sequence, and statements run in another.
  const order = ["hook", "step"].map((role) =>
    pieces
      .filter((piece) => (handleIn(code, piece) ? "step" : piece.role) === role)
      .sort((a, b) => firstPlace(a) - firstPlace(b) || a.node.pos - b.node.pos)
      .map((piece) => places.get(piece)),
  );
  function firstPlace({ parent, node }: Piece): number {
    return pieces.findIndex((other) => other.parent === parent && other.node.getSourceFile() === node.getSourceFile());
  }
  return { pieces, digest: digestOf(...wires, ...order.map(String)) };
}

/** One piece with all that it depends on. */
export const graphFrom: (code: Codebase, piece: Piece) => Graph = perCodebase((code, piece) =>
  graphOf(code, unique([piece, handleIn(code, piece)?.declarer ?? piece]), ancestorsOf(piece)),
);

/** When a piece and its imports run, as the number of side effects before them. Empty if there are none. */
const timingOf = perCodebase((code: Codebase, piece: Piece): string => {
  const { references } = shapeOf(code, piece);
  const imports = references.flatMap(({ binding }) => (importOf(binding) && pieceOf(code, binding.declaration)) || []);
  const eager = eagerPart(code, piece);
  const isEarly = eager?.uses.some(({ node }) => {
    const declaration = references.find((reference) => reference.node === node)?.binding.declaration;
    return (
      declaration &&
      declaration.pos > node.pos &&
      !ts.isFunctionDeclaration(declaration) &&
      !ts.findAncestor(declaration, ts.isImportDeclaration)
    );
  });
  const ranks = unique(imports)
    .filter(({ role }) => role === "import")
    .map((module) => rankOf(code, module));
  return [computedAfter(code, piece), ...ranks, isEarly ? "early" : ""].filter(Boolean).join(" ");
});

/** The side effects before a variable's value is computed. Empty if there are none, or if the value is a literal. */
export function computedAfter(code: Codebase, piece: Piece): string {
  const eager = eagerPart(code, piece);
  return eager && eager.calls.length + eager.uses.length > 1 ? rankOf(code, piece) : "";
}

function eagerPart(code: Codebase, piece: Piece): Activity | undefined {
  return ts.isVariableDeclaration(piece.node) && !handleIn(code, piece) ? activityOf(code, piece.node) : undefined;
}

/**
 * Counts the side effects before a piece: statements of its block and, for an import of production code, modules
 * loaded.
 */
const rankOf: (code: Codebase, piece: Piece) => string = perCodebase((code, piece) => {
  const source = sourceOf(piece.node);
  const siblings = piece.parent?.children ?? outlineOf(code, source).top;
  const before = siblings.slice(0, siblings.indexOf(piece));
  const acts = (other: Piece) =>
    /step|definition/.test(other.role) && !isPrologue(other.node) && isAmbient(code, other);
  const steps = ts.isImportDeclaration(piece.node) ? 0 : before.filter(acts).length;
  const specifier = piece.role === "import" ? specifierOf(piece.node) : undefined;
  const target = specifier && code.resolve(specifier.text, source.path);
  const loads =
    target && !code.isTestSide(target) ? unique([...before, piece].flatMap((other) => loadsOf(code, other))).length : 0;
  return steps + loads === 0 ? "" : `after ${steps}, ${loads}`;
});
