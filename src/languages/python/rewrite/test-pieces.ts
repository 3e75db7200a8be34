import { groupBy, maxBy } from "../../../engine/collections.js";
import type { Extraction, PlacedTest, Placement } from "../../../engine/model/placement.js";
import type { Test } from "../../../engine/model/suite.js";
import { nameOf, segments } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import type { Needs } from "../semantics/needs.js";
import { outlineOf } from "../semantics/outline.js";
import { lineEnd } from "../syntax/blocks.js";
import { leftovers, type Piece, wholePiece } from "./piece.js";
import { HELPERS } from "./sharable.js";

interface Part {
  readonly to: string;
  readonly tests: readonly PythonTest[];
  readonly flattened: ReadonlySet<PythonTest>;
}

/** The pieces of all test files, in the layout's order, followed by what is extracted from them. */
export function testPieces(needs: Needs, layout: Placement, caseOf: (test: Test) => PythonTest): Piece[] {
  const cases = (placed: readonly PlacedTest[]) => placed.map(({ test }) => caseOf(test));
  const parts = layout.files.flatMap(({ path, tests }) =>
    [...groupBy(tests, ({ test }) => caseOf(test).module)].map(([module, placed]) => ({
      module,
      to: path,
      tests: cases(placed),
      flattened: new Set(cases(placed.filter(({ flattened }) => flattened))),
    })),
  );
  const extractions = groupBy(layout.extractions, ({ origin }) => origin.path);
  const pieces = new Map<Part, Piece>();
  const extracted: Piece[] = [];
  for (const [module, own] of groupBy(parts, (part) => part.module)) {
    const [only] = own;
    if (only && own.length === 1 && only.flattened.size === 0)
      pieces.set(only, wholePiece(module, only.to, only.tests, only.tests));
    else {
      const shared = sharedPieces(needs, module, extractions.get(module.path) ?? []);
      extracted.push(...shared);
      for (const [part, piece] of divide(needs, module, own, shared)) pieces.set(part, piece);
    }
  }
  return [...parts.flatMap((part) => pieces.get(part) ?? []), ...extracted];
}

/** Helpers come before fixtures, and outer folders before inner ones, so that each piece can borrow from those before it. */
function sharedPieces(needs: Needs, module: Module, extractions: readonly Extraction[]): Piece[] {
  const rank = ({ to }: Extraction) => (nameOf(to) === HELPERS ? segments(to).length : Number.MAX_SAFE_INTEGER);
  const pieces: Piece[] = [];
  for (const { definitions, to } of extractions.toSorted((a, b) => rank(a) - rank(b))) {
    const names = definitions.map(({ name }) => name);
    const lent = lentBy(pieces);
    const selection = needs.select(module, names, [], new Set(lent.keys()));
    const serves = needs.analysis.session
      .casesIn(module)
      .filter((test) => names.some((name) => needs.ofTest(test).names.has(name)));
    const borrowed = new Map([...lent].filter(([name]) => selection.names.has(name)));
    pieces.push({ ...wholePiece(module, to, serves), selection, borrowed, isHeir: false });
  }
  return pieces;
}

/** What the helper modules among these pieces define. */
function lentBy(pieces: readonly Piece[]): Map<string, Piece> {
  return new Map(
    pieces
      .filter(({ to }) => nameOf(to) === HELPERS)
      .flatMap((piece) =>
        [...(piece.selection?.statements ?? [])].flatMap(({ kind, writes }) =>
          kind === "code" ? writes.map((name) => [name, piece] as const) : [],
        ),
      ),
  );
}

function divide(needs: Needs, module: Module, parts: readonly Part[], shared: readonly Piece[]): Map<Part, Piece> {
  const { hooks, effects } = outlineOf(module.source);
  const all = parts.flatMap(({ tests }) => tests);
  const testNames = new Set(all.map(({ names }) => names[0]));
  const exported = needs.exportsOf(module);
  const lent = lentBy(shared);
  const inConftest = new Set(
    shared.filter(({ to }) => nameOf(to) !== HELPERS).flatMap(({ selection }) => [...(selection?.names ?? [])]),
  );

  const rootsOf = (tests: readonly PythonTest[]) =>
    tests.flatMap((test) => [...needs.codeNames(test), ...needs.fixtureNames(test)]);
  const claimed = needs.select(module, [...rootsOf(all), ...hooks, "pytestmark"], effects);
  const left = leftovers(needs, module, claimed, (name) => testNames.has(name));
  const everywhere = [...hooks, "pytestmark", ...left.names.filter((name) => isImportedForEffect(module, name))];
  const heir = maxBy(parts, ({ to, tests }) => {
    const isImported = tests.some(({ names }) => exported.has(names[0] ?? ""));
    return isImported ? all.length + 1 : to === module.path ? all.length : tests.length;
  });

  return new Map(
    parts.map((part) => {
      const isHeir = part === heir;
      const fixtures = part.tests.flatMap((test) => needs.fixtureNames(test)).filter((name) => !inConftest.has(name));
      const names = [
        ...part.tests.flatMap((test) => needs.codeNames(test)),
        ...fixtures,
        ...everywhere,
        ...(isHeir ? left.names : []),
      ];
      const selection = needs.select(
        module,
        names,
        [...effects, ...(isHeir ? left.statements : [])],
        new Set(lent.keys()),
      );
      const borrowed = new Map([...lent].filter(([name]) => selection.names.has(name)));
      return [part, { ...part, module, selection, borrowed, isHeir, serves: part.tests }];
    }),
  );
}

/** An unused import that a linter has been told to accept is there for what it does. */
function isImportedForEffect({ source }: Module, name: string): boolean {
  const entry = source.imports.find(({ binding }) => binding?.text === name);
  return (
    !!entry &&
    /#.*(noqa|unused-import)/.test(source.text.slice(entry.statement.start, lineEnd(source.text, entry.statement.end)))
  );
}
