import { qualityFactsOf } from "./analysis/quality.js";
import { analyseState } from "./analysis/state.js";
import { assess } from "./analysis/tiers.js";
import { compareText, lazy, memoize } from "./collections.js";
import type { FilePlace, ReadableOutline, TestOutline } from "./facts/outline.js";
import type { SuiteReader } from "./facts/reader.js";
import type { FactStore } from "./facts/store.js";
import { StoredFacts } from "./facts/stored-facts.js";
import type { Layout } from "./layouts/layout.js";
import type { Project, Suite } from "./model/language.js";
import type { TestRunner } from "./model/runner.js";
import type { Test, TestFile } from "./model/suite.js";
import type { Tree } from "./tree/tree.js";

/** A project whose suites are made from the facts of this reader. */
export function projectOf(
  identity: Pick<Project, "root" | "runner">,
  allRunners: readonly TestRunner[],
  store: FactStore,
  open: (tree: Tree) => SuiteReader,
  layout: Layout,
): Project {
  return {
    ...identity,
    read: (tree) => suiteOf(tree, layout, allRunners, new StoredFacts(store, identity, tree, open)),
  };
}

/** Only the outlines are read at once. Every other fact is read when a stage, a rule or the proof asks for it. */
function suiteOf(tree: Tree, layout: Layout, allRunners: readonly TestRunner[], facts: StoredFacts): Suite {
  const { reader } = facts;
  const { outline, fileWide, unreached } = facts.perFile(reader.files);
  const { testClass, semantics } = facts.perTest(reader.tests);
  const effects = facts.perTestAnywhere(reader.effects);
  const semanticsOfPlace = memoize(reader.semanticsOfPlace);

  reader.prepare?.(reader.testPaths.filter((path) => !facts.isKnown(path)));
  const collected = reader.testPaths.map((path) => ({ path, content: outline(path), place: reader.placeOf(path) }));
  const state = analyseState(facts, () =>
    collected.flatMap(({ path, content }) =>
      "tests" in content ? content.tests.map(({ id }, index) => ({ id, path, index })) : [],
    ),
  );

  // A class, since an object literal with getters takes far more memory.
  class SuiteTest implements Test {
    readonly id: string;
    readonly line: number;
    readonly lines: number;
    readonly assess = () => assess(effects, this);

    constructor(
      readonly path: string,
      readonly index: number,
      written: TestOutline,
    ) {
      ({ id: this.id, line: this.line, lines: this.lines } = written);
    }

    get container() {
      return testClass(this);
    }

    get ties() {
      return state.tiesOf(this);
    }
  }

  function fileOf(path: string, content: ReadableOutline, place: FilePlace): TestFile {
    return {
      path,
      ...place,
      ...content,
      tests: content.tests.map((written, index) => new SuiteTest(path, index, written)),
      get fileWide() {
        return fileWide(path);
      },
    };
  }

  const { fileName, sharableFor, sharedModuleFor, rewrite, problems, toolbox } = reader;
  return {
    tree,
    layout,
    allRunners,
    files: collected
      .flatMap(({ path, content, place }) =>
        place && "tests" in content && content.tests.length > 0 ? fileOf(path, content, place) : [],
      )
      .sort((a, b) => compareText(a.path, b.path)),
    unreadable: collected.flatMap(({ content, place }) => (place && "problem" in content ? content.problem : [])),
    fingerprint: (test) => ({
      traits: [...semanticsOfPlace(test.path).traits, ...semantics(test).traits],
      unknowns: [...semanticsOfPlace(test.path).unknowns, ...semantics(test).unknowns],
      sharing: state.sharedStateOf(test),
    }),
    leaksOf: state.leaksOf,
    unreached,
    qualityFacts: lazy(() => qualityFactsOf(facts)),
    fileName,
    sharableFor,
    sharedModuleFor,
    rewrite,
    problems,
    toolbox,
  };
}
