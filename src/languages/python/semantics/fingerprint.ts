import { interner, lazy, memoize, unique } from "../../../engine/collections.js";
import { digestOf, type Semantics, type Trait } from "../../../engine/facts/fingerprint.js";
import { ancestors, join, nameOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import { fixtureCall, type PytestFixture } from "../discovery/fixtures.js";
import { MODULE_HOOKS } from "../discovery/hooks.js";
import { hidesIndirectNames } from "../discovery/marks.js";
import type { FixtureRequest, RequestReason } from "../discovery/setup.js";
import type { Module } from "../resolve/program.js";
import { decorated, definitionBoundBy } from "../syntax/definitions.js";
import { child, descendants } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import type { Analysis, CodeDependency } from "./analysis.js";
import { mentionsIn } from "./mentions.js";
import { normalizeCode } from "./normalize.js";
import { pathDependencyFinder } from "./path-dependencies.js";
import { recordingTraits } from "./recordings.js";
import { computedIgnores, selectionTraits } from "./test-selection.js";
import { topLevelOf } from "./top-level.js";

/** Hooks that pytest calls once for all tests, whichever conftest.py has them. */
const SUITE_WIDE_HOOK = /^pytest_(collection\w*|itemcollected|runtestloop|runtest_protocol)$/;

export function semanticsFinder(analysis: Analysis): (test: PythonTest) => Semantics {
  const { session, program, digests } = analysis;
  const pathDependenciesOf = pathDependencyFinder(session, digests.symbols);
  const toTrait = ({ label, resolved }: CodeDependency): Trait => ({ label, digest: digests.digest(resolved) });
  const partsOf = ({ part, resolved }: Pick<CodeDependency, "part" | "resolved">) =>
    [part ?? [], digests.reachedCode(resolved)].flat();

  const intern = interner();
  const isSuiteWide = ({ hook = "" }: CodeDependency) => SUITE_WIDE_HOOK.test(hook);
  const suiteWide = lazy(() => session.conftests().flatMap(analysis.hooksAndEffectsOf).filter(isSuiteWide));
  const around = memoize((module: Module) => {
    // An import runs the packages above its target, too.
    const imported = module.source.imports.flatMap((entry) => program.paths.find(entry, module.path)?.path ?? []);
    const packages = unique([module.path, ...imported].flatMap(ancestors))
      .map((folder) => join(folder, "__init__.py"))
      .flatMap((path) => (program.files.isTestSide(path) && program.module(path)) || []);
    const above = [...session.conftestsOf(module.path), ...session.plugins(), ...packages];
    const outer = above.flatMap(analysis.hooksAndEffectsOf);
    const sharedCode = unique([...analysis.hooksAndEffectsOf(module), ...outer, ...suiteWide()]);
    return { sharedCode, pathDependencies: unique(sharedCode.flatMap(partsOf).flatMap(pathDependenciesOf)) };
  });

  return (test) => {
    const setup = analysis.setupOf(test);
    const own = analysis.ownCodeOf(test);
    const { sharedCode, pathDependencies } = around(test.module);
    // `setup_function` does not run for methods, so a flattened method would gain it.
    const applies = ({ hook = "" }: CodeDependency) =>
      test.classes.length === 0 || MODULE_HOOKS.get(hook)?.scope !== "function";
    const fixtures = [...setup.fixtures.keys()].map((fixture) => ({
      part: { ...fixture.code, node: decorated(fixture.code.node) },
      resolved: analysis.codeOf(fixture),
    }));
    const parts = [...own, ...fixtures].flatMap(partsOf);
    const dynamic = unique(parts.filter(({ node }) => mentionsIn(node).usesDynamicNames).map(({ module }) => module));
    const traits = [
      ...[...own, ...sharedCode.filter(applies)].map(toTrait),
      ...fixtureTraits(analysis, test),
      ...dynamic.map((module) => namespaceTrait(analysis, module)),
      ...quotedNameTraits(analysis, test),
      ...assertionTraits(analysis, test),
      ...recordingTraits(program.files.tree, test, setup),
      ...selectionTraits(program, test),
    ];
    const dependencies = unique([...parts.flatMap(pathDependenciesOf), ...pathDependencies]);
    return {
      traits: traits.map(intern),
      unknowns: [...computedIgnores(program, test.module.path), ...dependencies.flatMap((find) => find(test, parts))],
    };
  };
}

function fixtureTraits(analysis: Analysis, test: PythonTest): Trait[] {
  const setup = analysis.setupOf(test);
  const digests = new Map<PytestFixture, string>();
  const ofRequest = ({ name, fixture }: FixtureRequest): string => (fixture ? ofFixture(fixture) : name);
  const ofFixture = (fixture: PytestFixture): string => {
    const known = digests.get(fixture);
    if (known) return known;
    digests.set(fixture, "circular");
    // Indirect parametrisation finds a fixture by its name, so that name must not change.
    const name = setup.parametrized.has(fixture.name) || setup.marks.some(hidesIndirectNames) ? fixture.name : "";
    const requests = (setup.fixtures.get(fixture)?.parameters ?? []).map(ofRequest);
    const digest = digestOf(name, analysis.digests.digest(analysis.codeOf(fixture)), ...requests);
    digests.set(fixture, digest);
    return digest;
  };
  const trait = (kind: string, name: string, digest: string) => ({ label: `the ${kind} ${code(name)}`, digest });
  const byName = (fixture: PytestFixture) => trait("fixture", fixture.name, `${fixture.name} ${ofFixture(fixture)}`);
  const requests = [setup, ...setup.fixtures.values()].flatMap(({ requests }) => requests);
  const requested = (...reasons: RequestReason[]) =>
    unique(requests.flatMap(({ reason, fixture }) => (reasons.includes(reason) && fixture) || []));
  const [autouse, quoted] = [requested("autouse"), requested("usefixtures", "string")];
  return [
    ...autouse.map((fixture) => trait("autouse fixture", fixture.name, `autouse ${ofFixture(fixture)}`)),
    { label: "the order of its autouse fixtures", digest: `order ${autouse.map(ofFixture)}` },
    ...setup.parameters.map((request, index) => trait("fixture", request.name, `${index} ${ofRequest(request)}`)),
    ...quoted.map((fixture) => trait("fixture", fixture.name, `quoted ${ofFixture(fixture)}`)),
    ...requested("possible").map((fixture) => ({ ...byName(fixture), optional: true })),
    ...requested("settings", "choice", "plugin").map(byName),
  ];
}

/** Code that can look up any name depends on everything in its module. */
function namespaceTrait({ digests }: Analysis, module: Module): Trait {
  const names = [...topLevelOf(module.source).writers.keys()].sort();
  return {
    label: "the names in its module, which it looks up at run time,",
    digest: digestOf(...names.map((name) => `${name} ${digests.digest(digests.global(module, name))}`)),
  };
}

/** pytest rewrites assertion messages only in test files and conftest.py files, and a test may check such a message. */
function assertionTraits({ program, reachOf }: Analysis, test: PythonTest): Trait[] {
  if (!mentionsIn(test.code.node).globals.some(({ text }) => text === "AssertionError")) return [];
  const label = "pytest's wording of an assertion in a helper";
  return reachOf(test)
    .filter(({ module }) => program.files.isNamedAsTest(module.path) || nameOf(module.path) === "conftest.py")
    .flatMap(({ parts }) => parts.flatMap(({ node }) => descendants(node, "assert_statement")))
    .map((node) => ({ label, digest: `worded ${normalizeCode(node).digest}` }));
}

/** A function or class whose name the test also spells in a string, as in an expected `repr`, has to keep that name. */
function quotedNameTraits({ program, reachOf }: Analysis, test: PythonTest): Trait[] {
  const { module, node } = test.code;
  const strings = mentionsIn(decorated(node)).strings.map((string) => textOf(module.source, string));
  const text = strings.join().toLowerCase();
  const isSpelled = (name: string) => text.includes(name.toLowerCase());
  return reachOf(test)
    .filter(({ module: home, name }) => {
      const definition = definitionBoundBy(home.source.scope.bindings.get(name)?.at(-1));
      if (!definition || fixtureCall(program, { module: home, node: definition })) return false;
      const isTestItself = home === test.module && name === test.names[0];
      // A decorator or a base class may derive a command's or a table's name from it.
      const isRegistered = decorated(definition) !== definition || child(definition, "superclasses");
      return isSpelled(name) || (isRegistered && !isTestItself);
    })
    .map(({ name }) => ({ label: `the name ${code(name)}`, digest: `named ${name}`, optional: !isSpelled(name) }));
}
