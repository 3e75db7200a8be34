import { ts } from "ts-morph";
import { compareText, lazy } from "../../../engine/collections.js";
import { findDirectives } from "../../../engine/facts/directives.js";
import type { QualityReader, Snippet } from "../../../engine/facts/quality.js";
import { isTestDataFolder } from "../../../engine/layouts/folder-kinds.js";
import type { Span } from "../../../engine/tree/edits.js";
import { folderOf, segments } from "../../../engine/tree/paths.js";
import type { Context } from "../context.js";
import { commentsAt } from "../discovery/comments.js";
import { isForeignTest } from "../discovery/foreign-tests.js";
import { ancestorsOf, type OutlineItem, outlineOf, testAt } from "../discovery/outline.js";
import { scriptAt, sourceAt } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { isDeclarationFile, isScript } from "../scripts.js";
import { normalizedCodeOf } from "../semantics/normalize.js";
import { findAll } from "../syntax/nodes.js";
import { lineOf, type ScriptSource, sourceOf } from "../syntax/source.js";
import { assertionsIn } from "./assertions.js";
import { lateWaitsIn } from "./early-restores.js";
import { fakeFinder } from "./fakes.js";
import { mockUsesIn } from "./mock-functions.js";
import { normalizedHashOf, setupHashOf } from "./normalized-hash.js";
import { privateNamesIn } from "./private-members.js";
import { usesOnlyStandardLibrary } from "./standard-library-tests.js";
import { locationOf, snippetOf } from "./syntax-queries.js";
import { awaitedMocksIn } from "./unset-mock-results.js";

export function qualityReader(context: Context): QualityReader {
  const scripts = [...context.tree.keys()]
    .filter((path) => isScript(path) && !isDeclarationFile(path) && context.owns(path))
    .sort(compareText);
  const sourcePaths = lazy(() => scripts.filter((path) => !context.isTestSide(path)));
  const fakesIn = fakeFinder(context, sourcePaths);
  const holdsSamples = (folder: string) => folder === "node_modules" || isTestDataFolder(folder, "anywhere");
  const isSupport = (path: string) =>
    context.isTestSide(path) && !segments(folderOf(path)).some(holdsSamples) && !/\.(test|spec)(-d)?\./.test(path);
  return {
    paths: scripts.filter((path) => isSupport(path) || context.configsFor(path).length > 0),
    sourcePaths,
    textOf: (path) => scriptAt(context, path),

    files: {
      isCheckable(path) {
        const source = sourceAt(context, path);
        return !!source && !source.fault && !isForeignTest(source);
      },
      directivesIn(path) {
        const source = scriptAt(context, path);
        return findDirectives(path, source.text, () => commentSyntaxOf(source));
      },
      mocksIn: (path) => mockUsesIn(context, scriptAt(context, path)),
      privateNamesIn: (path) => privateNamesIn(context, scriptAt(context, path)),
      lateWaitsIn: (path) => lateWaitsIn(context, scriptAt(context, path)),
      fakesIn: (path) => fakesIn(scriptAt(context, path)),
    },
    tests: {
      extentOf(test) {
        const { node } = testAt(context, test);
        const last = node.getSourceFile().getLineAndCharacterOfPosition(node.end).line + 1;
        return { ...locationOf(node), first: lineOf(node), last };
      },
      digestOf: (test) => normalizedCodeOf(context, testAt(context, test)).digest,
      normalizedHashOf: (test) => normalizedHashOf(context, testAt(context, test)),
      setupHashOf: (test) => setupHashOf(context, testAt(context, test)),
      assertionsOf: (test) => assertionsIn(context, testAt(context, test)),
      usesOnlyStandardLibrary: (test) => usesOnlyStandardLibrary(testAt(context, test)),
      awaitedMocksOf: (test) => awaitedMocksIn(context, testAt(context, test)),
      sharedSetupOf: (test) => sharedSetupOf(context, testAt(context, test)),
    },
  };
}

function commentSyntaxOf({ ast, text }: ScriptSource) {
  const comments = new Map<number, Span>();
  const visit = (node: ts.Node): void => {
    if (!ts.isToken(node)) node.getChildren().forEach(visit);
    else if (!ts.isJsxText(node))
      for (const comment of commentsAt(text, node.pos)) comments.set(comment.start, comment);
  };
  visit(ast);
  const classes = findAll(ast, ts.isClassDeclaration);
  const headings = classes.map((node) => ({ start: node.getStart(), end: (node.name ?? node).getStart() }));
  return { comments: [...comments.values()], headings };
}

function sharedSetupOf(context: Context, test: OutlineItem): Snippet[] {
  const { top } = outlineOf(context, sourceOf(test.node));
  const around = [...top, ...ancestorsOf(test).flatMap(({ children }) => children)];
  const hooks = around.filter(
    ({ role, call }) => role === "hook" && call && nameOfValue(context, call.expression).endsWith("beforeAll"),
  );
  return hooks.map(({ node }) => snippetOf(node, "beforeAll"));
}
