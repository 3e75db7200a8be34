import { compareText, lazy } from "../../engine/collections.js";
import type { Outline } from "../../engine/facts/outline.js";
import type { SuiteReader } from "../../engine/facts/reader.js";
import { textAt } from "../../engine/tree/text.js";
import type { Context } from "./context.js";
import { isScenario } from "./discovery/comments.js";
import { isForeignTest } from "./discovery/foreign-tests.js";
import { outlineOf, testAt } from "./discovery/outline.js";
import { idsOf } from "./discovery/titles.js";
import { effectReaders } from "./effects/facts.js";
import { fileNamer } from "./file-names.js";
import { scriptAt, sourceAt } from "./resolve/codebase.js";
import { rewrite } from "./rewrite/rewrite.js";
import { sharableFor, sharedModuleFor } from "./rewrite/shared-definitions.js";
import { isScript } from "./scripts.js";
import { semanticsOfPlace } from "./semantics/file-traits.js";
import { fileWideTraits, semanticsOf, unreachedTraits } from "./semantics/fingerprint.js";
import { problemsIn } from "./semantics/problems.js";
import { stateReaders } from "./state/facts.js";
import { mayExport } from "./syntax/exports.js";
import { lineOf } from "./syntax/source.js";

export function readerOf(context: Context): SuiteReader {
  const { tree } = context;
  const scripts = [...tree.keys()].filter((path) => isScript(path) && context.owns(path)).sort(compareText);
  const isCollected = (path: string) => context.configsFor(path).length > 0 && tree.get(path)?.mode !== "symlink";
  const testPaths = scripts.filter(isCollected);
  const fileName = lazy(() => fileNamer(testPaths));

  return {
    testPaths,
    supportFiles: new Map([
      ...scripts
        .filter((path) => !isCollected(path) && context.isTestSide(path))
        .map((path) => [path, "its-importers"] as const),
      ...testPaths.filter((path) => hasExports(context, path)).map((path) => [path, "all-tests"] as const),
    ]),

    files: {
      outline: (path) => outlineAt(context, path),
      fileWide: (path) =>
        new Map(fileWideTraits(context, scriptAt(context, path)).map(({ digest, label }) => [digest, label])),
      unreached(path) {
        const source = context.isTestSide(path) ? sourceAt(context, path) : undefined;
        return source ? unreachedTraits(context, source) : [];
      },
    },
    tests: { testClass: () => undefined, semantics: (test) => semanticsOf(context, testAt(context, test)) },
    effects: effectReaders(context),
    ...stateReaders(context),
    quality: async () => (await import("./quality/facts.js")).qualityReader(context),

    placeOf: (path) => ({ ...context.placeOf(path), aliases: [] }),
    semanticsOfPlace: (path) => semanticsOfPlace(context, path),

    fileName: (subject, like) => fileName()(subject, like),
    sharableFor: (test) => sharableFor(context, testAt(context, test)),
    sharedModuleFor: (definition, paths) => sharedModuleFor(context, definition, paths),
    rewrite: (placement) => rewrite(context, placement),
    problems: (touched) => problemsIn(context, touched),
    toolbox: async () => (await import("./tools/toolbox.js")).toolboxOf(context),
  };
}

/** An alias or a folder's index can lead to a file that exports something, without its name. */
function hasExports(context: Context, path: string): boolean {
  const source = /\bexports?\b/.test(textAt(context.tree, path)) ? sourceAt(context, path) : undefined;
  return source !== undefined && mayExport(source.ast);
}

function outlineAt(context: Context, path: string): Outline {
  const source = scriptAt(context, path);
  if (source.fault) return { problem: { path, ...source.fault } };
  const tests = isForeignTest(source) ? [] : outlineOf(context, source).tests;
  const ids = idsOf(context, path, tests);
  return {
    lines: source.text.trimEnd().split("\n").length,
    scenario: isScenario(source),
    tests: tests.map(({ node }, index) => ({
      id: ids[index] ?? path,
      line: lineOf(node),
      lines: node.getText().split("\n").length,
    })),
  };
}
