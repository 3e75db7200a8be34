import { compareText, lazy, memoize } from "../../engine/collections.js";
import type { SharedState } from "../../engine/facts/fingerprint.js";
import type { Suite } from "../../engine/model/language.js";
import type { Test, TestFile } from "../../engine/model/suite.js";
import type { Context } from "./context.js";
import { isScenario } from "./discovery/comments.js";
import { isStranger } from "./discovery/foreign-tests.js";
import { outlineOf, type Piece } from "./discovery/outline.js";
import { idsOf } from "./discovery/titles.js";
import { assess } from "./effects/assessment.js";
import { fileNamer, tierNamedBy } from "./file-names.js";
import { sourceAt } from "./resolve/codebase.js";
import { rewrite } from "./rewrite/rewrite.js";
import { needsOf, sharedModuleFor } from "./rewrite/sharable.js";
import { isScript } from "./scripts.js";
import { fileWideTraits, traitsOf, unreachedTraits } from "./semantics/fingerprint.js";
import { problemsIn } from "./semantics/problems.js";
import type { Shared } from "./state/shared.js";
import { sharingIn } from "./state/sharing.js";
import { lineOf, type ScriptSource, sourceOf } from "./syntax/source.js";

/** What Vitest or Jest finds, in the engine's terms. Most of a test's properties are worked out only if a stage asks. */
export function suiteOf(context: Context): Suite {
  const { tree } = context;
  const pieces = new Map<Test, Piece>();
  const ids = new Map<Piece, string>();
  const sharedBy = (piece: Piece) =>
    sharingIn(context, sourceOf(piece.node)).filter(({ tests }) => tests.includes(piece));
  const asSharing = memoize(
    (shared: Shared): SharedState => ({ ...shared, tests: shared.tests.map((test) => ids.get(test) ?? "") }),
  );

  function pieceOf(test: Test): Piece {
    const piece = pieces.get(test);
    if (!piece) throw new Error(`${test.id} is no test of this suite.`);
    return piece;
  }

  function testOf(piece: Piece, id: string): Test {
    const ties = lazy(() =>
      sharingIn(context, sourceOf(piece.node)).flatMap(({ label, tests, uncertain }, index) =>
        !uncertain && tests.includes(piece) ? { id: String(index), reason: `they share ${label}` } : [],
      ),
    );
    const test: Test = {
      id,
      line: lineOf(piece.node),
      lines: piece.node.getText().split("\n").length,
      get ties() {
        return ties();
      },
      get needs() {
        return needsOf(context, piece);
      },
      assess: lazy(() => assess(context, piece)),
    };
    pieces.set(test, piece);
    ids.set(piece, id);
    return test;
  }

  function fileOf(source: ScriptSource): TestFile {
    const { path, text } = source;
    const { tests } = outlineOf(context, source);
    const names = idsOf(context, path, tests);
    const fileWide = lazy(() => new Map(fileWideTraits(context, source).map(({ digest, label }) => [digest, label])));
    return {
      path,
      ...context.placeOf(path),
      lines: text.trimEnd().split("\n").length,
      tests: tests.map((piece, index) => testOf(piece, names[index] ?? path)),
      get fileWide() {
        return fileWide();
      },
      namedTier: tierNamedBy(path),
      aliases: [],
      scenario: isScenario(source),
    };
  }

  const scripts = [...tree.keys()].filter((path) => isScript(path) && context.owns(path)).sort(compareText);
  const collected = scripts.flatMap((path) => (context.collectorsOf(path).length > 0 && sourceAt(context, path)) || []);
  const fileName = lazy(() => fileNamer(collected.map(({ path }) => path)));
  return {
    tree,
    files: collected.filter((source) => !isStranger(source) && outlineOf(context, source).tests.length > 0).map(fileOf),
    unreadable: collected.flatMap(({ path, fault }) => (fault ? { path, ...fault } : [])),
    fileName: (subject, like) => fileName()(subject, like),
    sharedModuleFor: (definition, paths) => sharedModuleFor(context, definition, paths),
    rewrite: (layout) => rewrite(context, layout, pieceOf),
    fingerprint: memoize((test: Test) => ({
      traits: traitsOf(context, pieceOf(test)),
      sharing: sharedBy(pieceOf(test)).map(asSharing),
    })),
    unreached: (path) => {
      const source = context.isTestSide(path) ? sourceAt(context, path) : undefined;
      return source ? unreachedTraits(context, source) : [];
    },
    problems: (touched) => problemsIn(context, touched),
    inspect: lazy(async () => (await import("./quality/inspector.js")).inspectorOf(context, pieceOf)),
    toolbox: async () => (await import("./tools/toolbox.js")).toolboxOf(context, pieceOf),
  };
}
