import { ts } from "ts-morph";
import { compareText, lazy, memoize } from "../../../engine/collections.js";
import type { Inspector, Snippet } from "../../../engine/facts/quality.js";
import type { Test } from "../../../engine/model/suite.js";
import type { Context } from "../context.js";
import { commentsAt } from "../discovery/comments.js";
import { isStranger } from "../discovery/foreign-tests.js";
import { ancestorsOf, outlineOf, type Piece } from "../discovery/outline.js";
import { sourceAt } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { isDeclarationFile, isScript } from "../scripts.js";
import { shapeOf } from "../semantics/shape.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { assertionsIn } from "./assertions.js";
import { awaitedMocksIn } from "./awaited-mocks.js";
import { doublesIn } from "./doubles.js";
import { fakeFinder } from "./fakes.js";
import { likenessOf, surroundingsOf } from "./normalized-hash.js";
import { outlivedPatchesIn } from "./outlived-patches.js";
import { privateNamesIn } from "./private-names.js";
import { placeOf, quoteOf } from "./reading.js";

/** Whole sample projects lie in such folders. */
const SAMPLES = /(^|\/)(node_modules|_*fixtures?_*|testdata)\//;

export function inspectorOf(context: Context, pieceOf: (test: Test) => Piece): Inspector {
  const perTest = <Answer>(ask: (context: Context, test: Piece) => Answer) =>
    memoize((test: Test) => ask(context, pieceOf(test)));
  const perFile = <Answer>(ask: (context: Context, source: ScriptSource) => Answer) =>
    memoize((path: string) => ask(context, read(path)));

  function read(path: string): ScriptSource {
    const source = sourceAt(context, path);
    if (!source) throw new Error(`${path} is no readable file of this suite.`);
    return source;
  }

  const scripts = [...context.tree.keys()]
    .filter((path) => isScript(path) && !isDeclarationFile(path) && context.owns(path))
    .sort(compareText);
  const sourcePaths = lazy(() => scripts.filter((path) => !context.isTestSide(path)));
  const fakesIn = fakeFinder(context, sourcePaths);
  const isLive = (path: string) => {
    const isSupport = context.isTestSide(path) && !SAMPLES.test(path) && !/\.(test|spec)(-d)?\./.test(path);
    const source = isSupport || context.collectorsOf(path).length > 0 ? sourceAt(context, path) : undefined;
    return !!source && !source.fault && !isStranger(source);
  };
  return {
    paths: scripts.filter(isLive),
    sourcePaths,
    textOf: read,
    commentsIn: (path) => commentsIn(read(path)),
    extentOf(test) {
      const { node } = pieceOf(test);
      const last = node.getSourceFile().getLineAndCharacterOfPosition(node.end).line + 1;
      return { ...placeOf(node), first: test.line, last };
    },
    digestOf: (test) => shapeOf(context, pieceOf(test)).digest,
    likenessOf: perTest(likenessOf),
    surroundingsOf: perTest(surroundingsOf),
    assertionsOf: perTest(assertionsIn),
    awaitedMocksOf: perTest(awaitedMocksIn),
    wideSetupOf: perTest(wideSetupOf),
    doublesIn: perFile(doublesIn),
    privateNamesIn: perFile(privateNamesIn),
    outlivedPatchesIn: perFile(outlivedPatchesIn),
    fakesIn: (path) => fakesIn(read(path)),
  };
}

function commentsIn({ ast, path, text }: ScriptSource): Snippet[] {
  const comments = new Map<number, string>();
  const visit = (node: ts.Node): void => {
    if (!ts.isToken(node)) node.getChildren().forEach(visit);
    else if (!ts.isJsxText(node))
      for (const comment of commentsAt(text, node.pos)) comments.set(comment.start, comment.text);
  };
  visit(ast);
  return [...comments].map(([start, comment]) => ({
    path,
    line: ast.getLineAndCharacterOfPosition(start).line + 1,
    text: comment,
  }));
}

function wideSetupOf(context: Context, test: Piece): Snippet[] {
  const around = [
    ...outlineOf(context, sourceOf(test.node)).top,
    ...ancestorsOf(test).flatMap(({ children }) => children),
  ];
  const hooks = around.filter(
    ({ role, call }) => role === "hook" && call && nameOfValue(context, call.expression).endsWith("beforeAll"),
  );
  return hooks.map(({ node }) => quoteOf(node, "beforeAll"));
}
