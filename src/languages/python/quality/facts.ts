import { memoize } from "../../../engine/collections.js";
import { findDirectives } from "../../../engine/facts/directives.js";
import type { TestPosition } from "../../../engine/facts/outline.js";
import type { QualityReader } from "../../../engine/facts/quality.js";
import { relative } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { isSample } from "../projects.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { callableShapeOf, shapeOf } from "../semantics/shape.js";
import { decorated, undecorated } from "../syntax/definitions.js";
import { descendants } from "../syntax/node.js";
import { assertionsIn } from "./assertions.js";
import { awaitedMocksIn } from "./awaited-mocks.js";
import { fakeFinder } from "./fakes.js";
import { lateWaitsIn } from "./late-waits.js";
import { mockUsesIn } from "./mock-calls.js";
import { mockGraphs } from "./mock-graph.js";
import { mockingClassesIn } from "./mocking-classes.js";
import { isComparable, normalizedHashOf, setupHashOf } from "./normalized-hash.js";
import { privateNamesIn } from "./private-names.js";
import { locationOf, quoteOf } from "./reading.js";
import { speedTestOf } from "./speed-tests.js";
import { usesOnlyStandardLibrary } from "./standard-library-tests.js";
import { isWide, wideFixtureReader } from "./wide-fixtures.js";
import { xdistOf } from "./xdist.js";

export function qualityReader(analysis: Analysis): QualityReader {
  const { program, session } = analysis;
  const { files } = program;
  const { moduleAt, testAt, setupOf } = session;
  const perTest =
    <Fact>(read: (test: PythonTest) => Fact) =>
    (test: TestPosition) =>
      read(testAt(test));
  const perFile =
    <Fact>(read: (module: Module) => Fact) =>
    (path: string) =>
      read(moduleAt(path));
  const wideFixtures = wideFixtureReader(session);
  const mockGraphOf = mockGraphs(program);

  /** A mock graph is too large to keep, so both facts that need it are read together. */
  const mockFactsOf = memoize((test: PythonTest) => {
    const graph = mockGraphOf(test, setupOf(test));
    return {
      assertions: assertionsIn(program, test.code, setupOf(test), graph),
      awaited: graph ? awaitedMocksIn(graph) : [],
    };
  });

  const collected = new Set(session.paths());
  // A test file that pytest is set to ignore is not checked.
  const isUsed = (path: string) => collected.has(path) || (files.isTestSide(path) && !files.isNamedAsTest(path));
  return {
    paths: files.paths.filter(
      (path) => isUsed(path) && !isSample(relative(files.settings.root, files.rootAround(path) ?? path)),
    ),
    sourcePaths: () => files.paths.filter((path) => !files.isTestSide(path)),
    textOf: (path) => moduleAt(path).source,
    parallelism: () => xdistOf(program),

    files: {
      isCheckable: (path) => program.module(path) !== undefined,
      directivesIn: perFile(({ path, source: { text, comments, root } }) =>
        findDirectives(path, text, () => ({
          comments,
          headings: descendants(root, "decorated_definition").map((node) => ({
            start: node.start,
            end: undecorated(node).start,
          })),
        })),
      ),
      mocksIn: perFile((module) => mockUsesIn(program, module)),
      privateNamesIn: perFile((module) => privateNamesIn(program, module)),
      lateWaitsIn: perFile((module) => lateWaitsIn(program, module)),
      fakesIn: perFile(fakeFinder(program)),
      wideFixturesIn: perFile(wideFixtures.definedIn),
      groupMarksIn: perFile((module) =>
        session
          .casesIn(module)
          .flatMap((test) => setupOf(test).marks.filter(({ name }) => name === "xdist_group"))
          .map(locationOf),
      ),
      mockingClassesIn: perFile((module) => mockingClassesIn(session, module)),
    },
    tests: {
      extentOf: perTest(({ code }) => {
        const { lineAt } = code.module.source;
        return { ...locationOf(code), first: lineAt(decorated(code.node).start), last: lineAt(code.node.end) };
      }),
      digestOf: perTest(
        ({ code: { node } }) => (node.type === "function_definition" ? callableShapeOf(node) : shapeOf(node)).digest,
      ),
      normalizedHashOf: perTest((test) => (isComparable(test) ? normalizedHashOf(program, test.code) : undefined)),
      setupHashOf: perTest((test) => setupHashOf(analysis, test)),
      assertionsOf: perTest((test) => mockFactsOf(test).assertions),
      usesOnlyStandardLibrary: perTest((test) => usesOnlyStandardLibrary(session, test)),
      awaitedMocksOf: perTest((test) => mockFactsOf(test).awaited),
      sharedSetupOf: perTest((test) =>
        [...setupOf(test).fixtures.keys()]
          .filter((fixture) => isWide(fixture) && !fixture.autouse)
          .map(({ code, name }) => quoteOf(code, name)),
      ),
      asyncFixturesOf: perTest(wideFixtures.awaitedBy),
      speedTestOf: perTest((test) => speedTestOf(session, test)),
    },
  };
}
