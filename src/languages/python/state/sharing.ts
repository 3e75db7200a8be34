import { append, lazy, memoize, unique } from "../../../engine/collections.js";
import type { SharedState } from "../../../engine/facts/fingerprint.js";
import type { Tie } from "../../../engine/model/suite.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Fixture } from "../discovery/fixtures.js";
import { requestingParameters } from "../discovery/requests.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { mentionsIn } from "../semantics/mentions.js";
import { outlineOf } from "../semantics/outline.js";
import type { Variable } from "../semantics/symbols.js";
import { runsAtImport } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { leaksIn } from "./leaks.js";
import { isLongLived, mutabilityOf, resultOf } from "./mutability.js";
import { isWrite, usesOf } from "./writes.js";

/** One test's use of something that lives longer than a test. */
interface Use {
  /** The same for all tests that get the same instance. */
  readonly instance: string;
  readonly label: string;
  /** Whether it is made anew for each file, so that a split or a merge changes who shares it. */
  readonly perFile: boolean;
  /** Whether any use may change it, even where no change shows. */
  readonly volatile: boolean;
  readonly writes: boolean;
}

export interface Shared {
  sharingOf(test: PythonTest): SharedState[];
  tiesOf(test: PythonTest): Tie[];
}

const MODULE_SETUP = /^((setup|teardown)(_module)?|(setUp|tearDown)Module)$/;
const ORDERING_MARK = /^(dependency|depends|order|run|first|last|incremental)$/;

/**
 * Within a file, tests that use one mutable thing stay together and in order. Across files any move changes the order,
 * so there it counts only for things that some test visibly changes.
 */
export function sharedState(analysis: Analysis): Shared {
  const { session, program } = analysis;

  const usesOfTest = memoize((test: PythonTest): Use[] => {
    const { fixtures, parameters } = analysis.setupOf(test);
    const { path } = test.module;
    const direct = new Map(requestingParameters(test.code).map((name, index) => [parameters[index]?.fixture, name]));
    const ofFixture = (fixture: Fixture): Use[] => {
      const parameter = direct.get(fixture);
      const owner = {
        function: undefined,
        class: test.classes.length > 0 ? `${path} ${test.names.slice(0, -1)}` : undefined,
      };
      const span =
        fixture.scope === "function" || fixture.scope === "class"
          ? owner[fixture.scope]
          : fixture.scope === "module"
            ? path
            : "";
      const perFile = span !== "" || fixture.provider === test.module;
      if (span === undefined || (!perFile && (!parameter || isConstant(fixture)))) return [];
      const writes =
        isFolder(fixture) || (!!parameter && usesOf(parameter).some((use) => isWrite(program, test.code.module, use)));
      const label = `the ${fixture.scope}-scoped fixture ${code(fixture.name)}`;
      return [
        { instance: `${fixture.provider.path} ${fixture.variable} ${span}`, label, perFile, volatile: true, writes },
      ];
    };
    return [
      ...analysis.reachOf(test).flatMap((variable) => ofVariable(test, variable)),
      ...[...fixtures.keys()].filter((fixture) => isLongLived(program, fixture)).flatMap(ofFixture),
      ...fileWideUses(test.module),
      ...leakedUses(test),
    ];
  });

  /** What makes one sequence of all tests in a file. */
  const fileWideUses = memoize((module: Module): Use[] => {
    const setUp = outlineOf(module.source).hooks.filter((name) => MODULE_SETUP.test(name));
    const marks = session.casesIn(module).flatMap((test) => analysis.setupOf(test).marks.map(({ name }) => name));
    const labels = [
      ...setUp.map((name) => `one call of ${code(name)}`),
      ...unique(marks).flatMap((name) =>
        ORDERING_MARK.test(name) ? `an order that the mark ${code(name)} gives` : [],
      ),
    ];
    return labels.map((label) => ({
      instance: `${module.path} ${label}`,
      label,
      perFile: true,
      volatile: true,
      writes: true,
    }));
  });

  const leaks = leaksIn(analysis);
  const leakedUses = (test: PythonTest): Use[] =>
    leaks(test).map(({ address, label, writes }) => ({
      instance: address,
      label,
      perFile: false,
      volatile: false,
      writes,
    }));

  function ofVariable(test: PythonTest, variable: Variable): Use[] {
    const { module, name } = variable;
    const isOwn = module === test.module;
    const here =
      isOwn || !test.code.module.isTestSide
        ? []
        : mentionsIn(test.code.node).globals.filter((use) => use.text === name && !runsAtImport(use));
    const state = analysis.stateOf(variable);
    const writes =
      state === "written" || (isChangeable(variable) && here.some((use) => isWrite(program, test.code.module, use)));
    const mayBeWrittenElsewhere = !isOwn && isChangeable(variable);
    if (state === "none" && !mayBeWrittenElsewhere) return [];
    return [
      {
        instance: `${module.path} ${name}`,
        label: `the variable ${code(name)}`,
        perFile: isOwn,
        volatile: state !== "none",
        writes,
      },
    ];
  }

  const isChangeable = memoize(({ module, parts }: Variable) =>
    parts.some(({ node }) => {
      const value = node.children[0]?.type === "assignment" ? node.children[0].children.at(-1) : undefined;
      return value && mutabilityOf(program, { module, node: value }) !== "constant";
    }),
  );
  const isFolder = memoize(({ code: { module, node } }: Fixture) =>
    /tmp_path_factory|tmpdir_factory|mkdtemp|TemporaryDirectory/.test(textOf(module.source, node)),
  );
  const isConstant = memoize(
    (fixture: Fixture) => !isFolder(fixture) && resultOf(program, fixture.code) === "constant",
  );

  const gather = (tests: readonly PythonTest[]): Map<string, SharedState & Pick<Use, "writes">> => {
    const users = new Map<string, { test: PythonTest; use: Use }[]>();
    for (const test of tests) for (const use of usesOfTest(test)) append(users, use.instance, { test, use });
    return new Map(
      [...users].map(([instance, all]) => {
        const ids = [...new Set(all.map(({ test }) => test.id))];
        const uncertain = !all.some(({ use }) => use.perFile);
        return [
          instance,
          { label: all[0]?.use.label ?? "", tests: ids, uncertain, writes: all.some(({ use }) => use.writes) },
        ];
      }),
    );
  };
  const inFile = memoize((module: Module) => gather(session.casesIn(module)));
  const inSuite = lazy(() => gather(session.modules().flatMap(session.casesIn)));

  return {
    sharingOf: (test) =>
      usesOfTest(test).flatMap(({ instance, perFile }) => {
        const everywhere = inSuite().get(instance);
        return (everywhere?.writes ? everywhere : perFile ? inFile(test.module).get(instance) : undefined) ?? [];
      }),
    tiesOf: (test) =>
      usesOfTest(test).flatMap(({ instance, label, volatile }) => {
        const matters = volatile || inFile(test.module).get(instance)?.writes;
        return matters ? { id: instance, reason: `they share ${label}` } : [];
      }),
  };
}
