import { memoize, sumOf, unique } from "../../../engine/collections.js";
import { type ClassHierarchy, membersOf, methodOf } from "../resolve/classes.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { decorated, definitionBoundBy } from "../syntax/definitions.js";
import { positionalArguments, stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { PythonTest } from "./cases.js";
import {
  type Fixtures,
  PLUGIN_SETTINGS,
  type PytestFixture,
  resolveFixture,
  SELF_CONTAINED_FIXTURES,
} from "./fixtures.js";
import { hooksOf, type TestHook } from "./hooks.js";
import { asMark, decorationsOf, type Mark, type ParametrizedName, parametrizedNames } from "./marks.js";
import { namedRequestsIn, namesRequestedIn, requestingParameters, requestsByName } from "./requests.js";

export type RequestReason =
  /** `usefixtures` in pytest's settings. */
  | "settings"
  | "autouse"
  /** The mark. */
  | "usefixtures"
  | "parameter"
  /** `request.getfixturevalue("db")`, `lazy_fixture("db")` and similar calls. */
  | "string"
  /** One of a fixture's own `params`, for `request.getfixturevalue(request.param)`. */
  | "choice"
  /** A plugin requests the name by itself. Only in `withPossibleFixtures`. */
  | "plugin"
  /** A computed name or a library's fixture might request it. Only in `withPossibleFixtures`. */
  | "possible";

export interface FixtureRequest {
  readonly name: string;
  /** Undefined if `parametrize`, pytest or a library provides the name. */
  readonly fixture: PytestFixture | undefined;
  readonly reason: RequestReason;
}

/** What a test or a fixture requests. */
export interface FixtureRequests {
  /** In the order of `RequestReason`, which is pytest's. */
  readonly requests: readonly FixtureRequest[];
  /** The requests with the reason `parameter`: one for each of `requestingParameters`. */
  readonly parameters: readonly FixtureRequest[];
  /** Whether it also requests a fixture by a name that is only known at run time. */
  readonly computesName: boolean;
}

export interface FixtureUse extends FixtureRequests {
  /** The reason of the test's first request that leads to this fixture, directly or through other fixtures. */
  readonly reason: RequestReason;
}

/** Everything that pytest sets up for one test. */
export interface TestSetup extends FixtureRequests {
  /** Decorators and `pytestmark` items, closest first. */
  readonly decorations: readonly ModuleNode[];
  readonly marks: readonly Mark[];
  readonly parametrized: ReadonlyMap<string, ParametrizedName>;
  /** The project's fixtures in set-up order: wider scopes first, and each after the ones that it requests. */
  readonly fixtures: ReadonlyMap<PytestFixture, FixtureUse>;
  /** The requested names that pytest or a library must provide. */
  readonly libraryFixtures: ReadonlySet<string>;
  /** Its xunit hooks, in the order in which they run. */
  readonly hooks: readonly TestHook[];
  /** The project's fixture that a name means for the test, or for the fixture `requester`. */
  fixtureFor(name: string, requester?: PytestFixture): PytestFixture | undefined;
  /** A method of the test's class. */
  method(name: string): ModuleNode | undefined;
  /**
   * The same, plus each fixture that the test might get: through a helper, a computed name, a plugin or a library.
   * It can read every test file, so only the proof and the rewrite should ask for it.
   */
  withPossibleFixtures(helpersOf: HelperFinder): TestSetup;
}

/** The test-side code that some code uses, directly or through other helpers. */
export type HelperFinder = (code: ModuleNode) => readonly ModuleNode[];

/** The part of a session that the walk needs. */
interface FixtureSource {
  readonly program: PythonProgram;
  providersOf(test: PythonTest): readonly Fixtures[];
  unrequestedFixtures(): ReadonlySet<string>;
}

const SCOPE_ORDER = { session: 0, package: 1, module: 2, class: 3, dynamic: 4, function: 4 };

/** The only walk of a test's fixtures. Use it through `session.setupOf`. With `helpersOf` it adds the possible ones. */
export function findSetup(session: FixtureSource, test: PythonTest, helpersOf?: HelperFinder): TestSetup {
  const { program } = session;
  const decorations = decorationsOf(program, test);
  const marks = decorations.flatMap((decoration) => asMark(program, decoration) ?? []);
  const parametrized = parametrizedNames(marks);
  const isDirect = (name: string) => parametrized.get(name)?.mode === "direct";
  const hasIndirect = [...parametrized.values()].some(({ mode }) => mode !== "direct");
  const { providers, fixtureFor, method, withPossibleFixtures } = lookupsFor(session, test, parametrized);
  const requestAll = (names: readonly string[], reason: RequestReason, requester?: PytestFixture) =>
    names.map((name): FixtureRequest => ({ name, reason, fixture: fixtureFor(name, requester) }));

  /** The requests of a `def`: its parameters, and the fixture names in `searched`. */
  function requestsOf(code: ModuleNode, searched: readonly ModuleNode[], requester?: PytestFixture): FixtureRequests {
    const names = requestingParameters(code.node).map(({ text }) => text);
    const parameters = requestAll(names, "parameter", requester);
    const found = searched
      .flatMap((part) => [part, ...(helpersOf && mayUseHelpers(program, part.module) ? helpersOf(part) : [])])
      .flatMap(({ module, node }) => (requestsByName(module.source) ? namedRequestsIn(node) : []));
    const strings = stringValues(found.flatMap(({ strings }) => strings));
    const choices = found.flatMap(({ choices }) => choices);
    const byName = [...requestAll(strings, "string", requester), ...requestAll(choices, "choice", requester)];
    return {
      parameters,
      requests: [...parameters, ...byName],
      // Indirect parametrization replaces the fixture's own `params`.
      computesName: found.some(({ computed }) => computed) || (choices.length > 0 && hasIndirect),
    };
  }

  const requests: FixtureRequest[] = [];
  const entered = new Set<PytestFixture>();
  const uses: [PytestFixture, FixtureUse][] = [];
  const libraryFixtures = new Set<string>();
  function follow({ name, fixture }: FixtureRequest, reason: RequestReason): void {
    if (!fixture && !isDirect(name)) libraryFixtures.add(name);
    if (!fixture || entered.has(fixture)) return;
    entered.add(fixture);
    const own = requestsOf(fixture.code, [{ ...fixture.code, node: decorated(fixture.code.node) }], fixture);
    for (const request of own.requests) follow(request, reason);
    uses.push([fixture, Object.assign(own, { reason })]);
  }
  function add(added: readonly FixtureRequest[]): void {
    requests.push(...added);
    for (const request of added) follow(request, request.reason);
  }

  const usefixtures = marks.filter(({ name }) => name === "usefixtures");
  const marked = stringValues(usefixtures.flatMap(({ call }) => positionalArguments(call)));
  const helperMethods = helpersOf ? test.classes.flatMap(helperMethodsOf) : [];
  // A variable such as `lazy = pytest.mark.parametrize("x", [lf("db")])` has its names in the mark.
  const own = requestsOf(test.code, [test.code, ...decorations, ...marks, ...helperMethods]);
  add(requestAll(program.files.settings.usefixtures, "settings"));
  add(requestAll(unique(providers.toReversed().flatMap(autouseNames)), "autouse"));
  add(requestAll(marked, "usefixtures"));
  add(own.requests.filter(({ name, reason }) => reason !== "string" || !marked.includes(name)));

  if (helpersOf) {
    const visible = providers.flatMap((fixtures) => [...fixtures.values()]);
    const namesOf = (keep: (fixture: PytestFixture) => boolean) => visible.filter(keep).map(({ name }) => name);
    const isSetting = ({ name }: PytestFixture) => PLUGIN_SETTINGS.has(name);
    const isUnrequested = ({ name, provider }: PytestFixture) =>
      provider === test.module ? !namesRequestedIn(provider.source).has(name) : session.unrequestedFixtures().has(name);
    const usesLibrary = [...libraryFixtures].some((name) => !SELF_CONTAINED_FIXTURES.has(name));
    add(requestAll(namesOf(isSetting), "plugin"));
    // A library's fixture may request one of the project's. Those that the project never requests are the candidates.
    const candidates = usesLibrary ? namesOf((fixture) => !isSetting(fixture) && isUnrequested(fixture)) : [];
    add(requestAll(candidates, "possible"));
    if (own.computesName || uses.some(([, use]) => use.computesName)) add(requestAll(namesOf(Boolean), "possible"));
  }

  return {
    requests,
    parameters: own.parameters,
    computesName: own.computesName,
    decorations,
    marks,
    parametrized,
    fixtures: new Map(uses.sort(([a], [b]) => SCOPE_ORDER[a.scope] - SCOPE_ORDER[b.scope])),
    libraryFixtures,
    hooks: hooksOf(program, test),
    fixtureFor,
    method,
    withPossibleFixtures,
  };
}

/** Apart from the walk, so that a set-up does not keep the walk's variables in memory. */
function lookupsFor(session: FixtureSource, test: PythonTest, parametrized: TestSetup["parametrized"]) {
  const providers = session.providersOf(test);
  const owner = test.classes.at(-1);
  return {
    providers,
    fixtureFor: (name: string, requester?: PytestFixture) =>
      parametrized.get(name)?.mode === "direct" ? undefined : resolveFixture(providers, name, requester),
    method: (name: string) => owner && methodOf(owner, name),
    withPossibleFixtures(this: TestSetup, helpersOf: HelperFinder): TestSetup {
      const extended = findSetup(session, test, helpersOf);
      return requestCount(extended) === requestCount(this) ? this : extended;
    },
  };
}

function requestCount({ requests, fixtures }: TestSetup): number {
  return sumOf([...fixtures.values()], (use) => use.requests.length) + requests.length;
}

function stringValues(nodes: readonly Node[]): string[] {
  return unique(nodes.flatMap((node) => stringValue(node) ?? []));
}

/** A quick check that spares most files the search through their helpers. */
function mayUseHelpers(program: PythonProgram, module: Module): boolean {
  const importsTestCode = ({ path, source }: Module) =>
    source.imports.some((entry) => {
      const found = program.paths.find(entry, path);
      return found && program.files.isTestSideModule(found.path);
    });
  return module.isTestSide && (requestsByName(module.source) || memoize(importsTestCode, IMPORTERS)(module));
}

const IMPORTERS = new WeakMap<Module, boolean>();

/** The undecorated methods that are not tests. Any test of the class may call them. */
const helperMethodsOf = memoize(
  (owner: ClassHierarchy): ModuleNode[] =>
    [...membersOf(owner)].flatMap(([name, { module, node }]) => {
      const method = name.startsWith("test") ? undefined : definitionBoundBy(node);
      return method?.type === "function_definition" && decorated(method) === method ? { module, node: method } : [];
    }),
  new WeakMap(),
);

/** Sorted by variable, because pytest finds them with `dir()`. */
const autouseNames = memoize(
  (fixtures: Fixtures): string[] =>
    [...fixtures.values()]
      .filter(({ autouse }) => autouse)
      .sort((a, b) => (a.variable < b.variable ? -1 : 1))
      .map(({ name }) => name),
  new WeakMap(),
);
