import { lazy, memoize } from "../../../engine/collections.js";
import { type Inspector, MAX_FOLLOWED_CHARACTERS, type PytestInspector } from "../../../engine/facts/quality.js";
import type { Test } from "../../../engine/model/suite.js";
import { relative } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { marksOf } from "../discovery/marks.js";
import { type Cast, casts } from "../discovery/test-setup.js";
import { isSample } from "../projects.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { callableShapeOf, shapeOf } from "../semantics/shape.js";
import { decorated } from "../syntax/definitions.js";
import { textOf } from "../syntax/source.js";
import { assertionsIn } from "./assertions.js";
import { awaitedMocksIn } from "./awaited-mocks.js";
import { doublesIn, hasSpec, mayHaveDoubles } from "./doubles.js";
import { fakeFinder } from "./fakes.js";
import { Scene } from "./mock-graph.js";
import { mockingClassesIn } from "./mocking-classes.js";
import { isComparable, likenessOf, surroundingsOf } from "./normalized-hash.js";
import { outlivedPatchesIn } from "./outlived-patches.js";
import { privateNamesIn } from "./private-names.js";
import { placeOf, quoteOf } from "./reading.js";
import { parallelTimingOf } from "./timings.js";
import { isWide, wideFixturesOf } from "./wide-fixtures.js";
import { xdistOf } from "./xdist.js";

export function inspectorOf(analysis: Analysis, caseOf: (test: Test) => PythonTest): Inspector {
  const { program, session } = analysis;
  const { files } = program;
  const castOf = casts(session);
  const perTest = <Answer>(ask: (test: PythonTest, cast: Cast) => Answer) =>
    memoize((test: Test) => ask(caseOf(test), castOf(caseOf(test))));
  const perFile = <Answer>(ask: (module: Module) => Answer) => memoize((path: string) => ask(moduleAt(path)));

  function moduleAt(path: string): Module {
    const module = program.module(path);
    if (!module) throw new Error(`${path} is no readable file of this suite.`);
    return module;
  }

  /** A scene is large, so all that needs one is worked out at once. */
  const played = perTest((test, cast) => {
    const code = [test.code, ...cast.hooks, ...cast.fixtures.map((fixture) => fixture.code)];
    const hasDoubles = code.some(({ module, node }) => mayHaveDoubles(textOf(module.source, decorated(node))));
    const { type, start, end } = test.code.node;
    const isFollowed = hasDoubles && type === "function_definition" && end - start <= MAX_FOLLOWED_CHARACTERS;
    const scene = isFollowed ? new Scene(program, test, cast) : undefined;
    return { assertions: assertionsIn(program, test, cast, scene), awaitedMocks: scene ? awaitedMocksIn(scene) : [] };
  });

  const isOurs = (path: string) => !isSample(relative(files.settings.root, files.rootAround(path) ?? path));
  const collected = new Set(session.paths());
  // A test file that pytest is told to ignore is nobody's concern.
  const isLive = (path: string) => collected.has(path) || (files.isTestSide(path) && !files.isNamedAsTest(path));
  return {
    paths: files.paths.filter((path) => isLive(path) && isOurs(path) && program.module(path)),
    sourcePaths: () => files.paths.filter((path) => !files.isTestSide(path)),
    textOf: (path) => moduleAt(path).source,
    commentsIn: perFile(({ path, source }) =>
      source.comments.map((span) => ({ path, line: source.lineAt(span.start), text: textOf(source, span) })),
    ),
    extentOf(test) {
      const { code } = caseOf(test);
      const { lineAt } = code.module.source;
      return { ...placeOf(code), first: lineAt(decorated(code.node).start), last: lineAt(code.node.end) };
    },
    digestOf(test) {
      const { node } = caseOf(test).code;
      return (node.type === "function_definition" ? callableShapeOf(node) : shapeOf(node)).digest;
    },
    likenessOf: (test) => (isComparable(caseOf(test)) ? likenessOf(program, caseOf(test).code) : undefined),
    surroundingsOf: perTest((test, cast) => surroundingsOf(analysis, test, cast)),
    assertionsOf: (test) => played(test).assertions,
    awaitedMocksOf: (test) => played(test).awaitedMocks,
    wideSetupOf: perTest((_, { fixtures }) =>
      fixtures.filter((fixture) => isWide(fixture) && !fixture.autouse).map(({ code, name }) => quoteOf(code, name)),
    ),
    doublesIn: perFile((module) =>
      (mayHaveDoubles(module.source.text) ? doublesIn(program, { module, node: module.source.root }) : []).map(
        (double) => ({
          ...quoteOf(double),
          kind: double.kind,
          isLoose: /^(Magic|Async|NonCallable(Magic)?)?Mock$/.test(double.maker) && !hasSpec(double),
        }),
      ),
    ),
    privateNamesIn: perFile((module) => privateNamesIn(program, module)),
    outlivedPatchesIn: perFile((module) => outlivedPatchesIn(program, module)),
    fakesIn: perFile(fakeFinder(program)),
    pytest: pytestInspector(),
  };

  function pytestInspector(): PytestInspector {
    const wideFixtures = wideFixturesOf(session, castOf);
    const xdist = xdistOf(program);
    return {
      wideFixturesIn: perFile(wideFixtures.definedIn),
      loopClashesOf: perTest(wideFixtures.clashingWith),
      distModes: lazy(
        () =>
          new Map(
            xdist
              .runs()
              .toReversed()
              .map(({ mode, path }) => [mode, path]),
          ),
      ),
      groupMarksIn: perFile((module) =>
        session
          .casesIn(module)
          .flatMap((test) => marksOf(program, test).filter(({ name }) => name === "xdist_group"))
          .map(placeOf),
      ),
      parallelTimingOf: perTest((test, cast) => parallelTimingOf(session, xdist, test, cast)),
      mockingClassesIn: perFile((module) => mockingClassesIn(session, xdist, module, castOf)),
    };
  }
}
