import { memoize } from "../../../engine/collections.js";
import { findDirectives } from "../../../engine/facts/directives.js";
import type { QualityReader } from "../../../engine/facts/quality.js";
import { relative } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { isSample } from "../projects.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { normalizeCallable, normalizeCode } from "../semantics/normalize.js";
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
import { speedTestOf } from "./speed-tests.js";
import { usesOnlyStandardLibrary } from "./standard-library-tests.js";
import { locationOf, snippetOf } from "./syntax-queries.js";
import { wideFixtureReader } from "./wide-fixtures.js";
import { xdistOf } from "./xdist.js";

export function qualityReader(analysis: Analysis): QualityReader {
  const { program, session } = analysis;
  const { files } = program;
  const { moduleAt, testAt, setupOf } = session;
  const wideFixtures = wideFixtureReader(session);
  const fakesIn = fakeFinder(program);
  const mockGraphOf = mockGraphs(program);

  /** A mock graph is too large to keep, so both facts that need it are read together. */
  const mockFactsOf = memoize((test: PythonTest) => {
    const graph = mockGraphOf(test, setupOf(test));
    const assertions = assertionsIn(program, test.code, setupOf(test), graph);
    return { assertions, awaited: graph ? awaitedMocksIn(graph) : [] };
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
      directivesIn: (path) => findDirectives(path, moduleAt(path).source.text, () => commentSyntaxOf(moduleAt(path))),
      mocksIn: (path) => mockUsesIn(program, moduleAt(path)),
      privateNamesIn: (path) => privateNamesIn(program, moduleAt(path)),
      lateWaitsIn: (path) => lateWaitsIn(program, moduleAt(path)),
      fakesIn: (path) => fakesIn(moduleAt(path)),
      wideFixturesIn: (path) => wideFixtures.definedIn(moduleAt(path)),
      groupMarksIn(path) {
        const marks = session.casesIn(moduleAt(path)).flatMap((test) => setupOf(test).marks);
        return marks.filter(({ name }) => name === "xdist_group").map(locationOf);
      },
      mockingClassesIn: (path) => mockingClassesIn(session, moduleAt(path)),
    },
    tests: {
      extentOf(test) {
        const { code } = testAt(test);
        const { lineAt } = code.module.source;
        return { ...locationOf(code), first: lineAt(decorated(code.node).start), last: lineAt(code.node.end) };
      },
      digestOf(test) {
        const { node } = testAt(test).code;
        return (node.type === "function_definition" ? normalizeCallable(node) : normalizeCode(node)).digest;
      },
      normalizedHashOf: (test) =>
        isComparable(testAt(test)) ? normalizedHashOf(program, testAt(test).code) : undefined,
      setupHashOf: (test) => setupHashOf(analysis, testAt(test)),
      assertionsOf: (test) => mockFactsOf(testAt(test)).assertions,
      usesOnlyStandardLibrary: (test) => usesOnlyStandardLibrary(session, testAt(test)),
      awaitedMocksOf: (test) => mockFactsOf(testAt(test)).awaited,
      sharedSetupOf: (test) => wideFixtures.requestedBy(testAt(test)).map(({ code, name }) => snippetOf(code, name)),
      asyncFixturesOf: (test) => wideFixtures.awaitedBy(testAt(test)),
      speedTestOf: (test) => speedTestOf(session, testAt(test)),
    },
  };
}

function commentSyntaxOf({ source: { comments, root } }: Module) {
  const definitions = descendants(root, "decorated_definition");
  return { comments, headings: definitions.map((node) => ({ start: node.start, end: undecorated(node).start })) };
}
