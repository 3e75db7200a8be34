import { memoize, unique } from "../../../engine/collections.js";
import type { NamedState, StateUse } from "../../../engine/facts/state.js";
import type { PythonTest } from "../discovery/cases.js";
import type { PytestFixture } from "../discovery/fixtures.js";
import { MODULE_HOOKS } from "../discovery/hooks.js";
import { requestingParameters } from "../discovery/requests.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { mentionsIn } from "../semantics/mentions.js";
import type { Variable } from "../semantics/symbols.js";
import { topLevelOf } from "../semantics/top-level.js";
import { runsAtImport } from "../syntax/node.js";
import { isLongLived, makesTempFolder, mutabilityOf, mutabilityOfResult } from "./mutability.js";
import { isWrite, usesOf } from "./writes.js";

const ORDERING_MARK = /^(dependency|depends|order|run|first|last|incremental)$/;

/** Finds the test-side variables, wide fixtures, module hooks and ordering marks that a test uses. */
export function stateUseFinder(analysis: Analysis): (test: PythonTest) => StateUse[] {
  const { session, program } = analysis;

  function variableUse(test: PythonTest, variable: Variable): StateUse[] {
    const { module, name } = variable;
    const isInOwnFile = module === test.module;
    const state = analysis.stateOf(variable);
    // `stateOf` looks only at the defining module. A test that imports the variable can change it too.
    const isImportedMutable = !isInOwnFile && hasMutableValue(variable);
    if (state === "none" && !isImportedMutable) return [];
    const mentions = isImportedMutable && test.code.module.isTestSide ? mentionsIn(test.code.node).globals : [];
    const writes =
      state === "written" ||
      mentions.some((use) => use.text === name && !runsAtImport(use) && isWrite(program, test.code.module, use));
    const access = writes ? "write" : state === "none" ? "read" : "may-write";
    return [{ state: variableState(variable), lifetime: "run", access, isInOwnFile }];
  }

  function fixtureUse(test: PythonTest, fixture: PytestFixture): StateUse[] {
    const { scope, provider, name } = fixture;
    if (!isLongLived(program, fixture) || (scope === "class" && test.classes.length === 0)) return [];
    const position = analysis.setupOf(test).parameters.findLastIndex((request) => request.fixture === fixture);
    const parameter = requestingParameters(test.code.node)[position];
    const lifetime = scope === "class" || scope === "module" ? "file" : "run";
    const isInOwnFile = provider === test.module;
    if (lifetime === "run" && !isInOwnFile && (!parameter || isConstant(fixture))) return [];
    const writes =
      isTempFolder(fixture) ||
      (!!parameter && usesOf(parameter).some((use) => isWrite(program, test.code.module, use)));
    const key = [provider.path, fixture.variable, ...(scope === "class" ? test.names.slice(0, -1) : [])];
    const state: NamedState = { kind: "fixture", key, name, detail: scope };
    return [{ state, lifetime, access: writes ? "write" : "may-write", isInOwnFile }];
  }

  /** A module's set-up hook or an ordering mark makes all tests of the file one sequence. */
  const fileWideUses = memoize((module: Module): StateUse[] => {
    const hooks = topLevelOf(module.source).hooks.filter((name) => MODULE_HOOKS.get(name)?.scope === "module");
    const marks = session.casesIn(module).flatMap((test) => session.setupOf(test).marks.map(({ name }) => name));
    const use = (kind: NamedState["kind"], name: string): StateUse => ({
      state: { kind, key: [name], name },
      lifetime: "file",
      access: "write",
    });
    return [
      ...hooks.map((name) => use("hook", name)),
      ...unique(marks).flatMap((name) => (ORDERING_MARK.test(name) ? use("ordering-mark", name) : [])),
    ];
  });

  const variableState = memoize(
    ({ module, name }: Variable): NamedState => ({ kind: "variable", key: [module.path, name], name }),
  );
  const hasMutableValue = memoize(({ module, parts }: Variable) =>
    parts.some(({ node }) => {
      const value = node.children[0]?.type === "assignment" ? node.children[0].children.at(-1) : undefined;
      return !!value && mutabilityOf(program, { module, node: value }) !== "constant";
    }),
  );
  const isTempFolder = memoize((fixture: PytestFixture) => makesTempFolder(program, fixture.code));
  const isConstant = memoize(
    (fixture: PytestFixture) => !isTempFolder(fixture) && mutabilityOfResult(program, fixture.code) === "constant",
  );

  return (test) => [
    ...analysis.reachOf(test).flatMap((variable) => variableUse(test, variable)),
    ...[...analysis.setupOf(test).fixtures.keys()].flatMap((fixture) => fixtureUse(test, fixture)),
    ...fileWideUses(test.module),
  ];
}
