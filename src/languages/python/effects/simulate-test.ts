import { memoize } from "../../../engine/collections.js";
import type { PythonTest } from "../discovery/cases.js";
import { fixtureCall, type PytestFixture } from "../discovery/fixtures.js";
import type { TestHook } from "../discovery/hooks.js";
import { requestingParameters } from "../discovery/requests.js";
import type { Session } from "../discovery/session.js";
import type { FixtureRequest, FixtureRequests, TestSetup } from "../discovery/setup.js";
import type { ModuleNode } from "../resolve/program.js";
import { decoratorsOf, parametersOf } from "../syntax/definitions.js";
import { keywordArgument } from "../syntax/expressions.js";
import { descendants, enclosing, type Node } from "../syntax/node.js";
import { itemOf } from "./interpreter/calls.js";
import { evaluate } from "./interpreter/expressions.js";
import { type Interpreter, StackFrame } from "./interpreter/frame.js";
import { MAX_TEST_DEPTH } from "./interpreter/interpreter.js";
import { instanceOf } from "./interpreter/lookup.js";
import type { FunctionValue, PyValue } from "./interpreter/value.js";
import {
  DATA,
  external,
  literalIn,
  MOCK_OBJECT,
  NO_VARIABLES,
  optionsOf,
  UNKNOWN,
  union,
} from "./interpreter/values.js";
import { DATABASE_CASES, REQUEST } from "./library/catalogue.js";
import { libraryFixture } from "./library/fixtures.js";

/** Interprets a test with everything that pytest runs for it: hooks, fixtures, decorators and the body. */
export function simulateTest(
  session: Session,
  interpreter: Interpreter,
  test: PythonTest,
): Pick<StackFrame, "effects" | "uses"> {
  try {
    return new TestSimulation(session.setupOf(test), interpreter, test).run();
  } catch (error) {
    // Very deeply nested code can overflow the stack. Then nothing is known, and the test keeps its tier.
    if (!(error instanceof RangeError)) throw error;
    return {
      effects: [{ kind: "unknown", reason: "too-deep", certainty: interpreter.mode, chain: [], depth: 0 }],
      uses: new Set(),
    };
  }
}

class TestSimulation {
  readonly #frame: StackFrame;
  readonly #fixtureValues = new Map<PytestFixture, PyValue>();
  /** The instance of the test's class. */
  #self: PyValue | undefined;

  constructor(
    private readonly setup: TestSetup,
    private readonly interpreter: Interpreter,
    private readonly test: PythonTest,
  ) {
    this.#frame = new StackFrame(interpreter, { module: test.module, node: test.module.source.root }, MAX_TEST_DEPTH);
    const owner = test.classes.at(-1)?.classes[0];
    this.#self = owner && instanceOf(owner);
  }

  run(): StackFrame {
    const { test, setup } = this;
    const frame = this.#frame;
    const owner = test.classes.at(-1);
    const isAutomatic = ({ reason }: FixtureRequest) => reason === "autouse" || reason === "settings";

    for (const { name } of setup.marks) {
      if (name === "django_db") frame.recordEffect("pytest.mark.django_db", { kind: "database" });
      if (name === "vcr") frame.addPatches("network");
    }
    this.#setUpAutomatic(setup.requests.filter(isAutomatic));
    const databaseCase = owner?.externalBases.find((name) => DATABASE_CASES.test(name));
    if (databaseCase) frame.recordEffect(databaseCase, { kind: "database" });
    for (const hook of setup.hooks) if (!hook.isOverridden && (hook.owner ?? owner) === owner) this.#runHook(hook);
    const args = this.#provideAll({ ...setup, requests: setup.requests.filter((request) => !isAutomatic(request)) });
    for (const decoration of setup.decorations) this.#applyDecorator(decoration);

    // The body's effects come first, because they say more about the test than those of its set-up.
    const setupEffects = frame.effects;
    frame.effects = [];
    if (test.code.node.type === "function_definition") this.#run(test.code, args, undefined);
    else frame.recordUnknown(() => test.names.at(-1) ?? "");
    for (const effect of setupEffects) frame.record(effect);
    return frame;
  }

  /** A fixture that runs for the tests of many files does not count for the tier, but its patches apply. */
  #setUpAutomatic(requests: readonly FixtureRequest[]): void {
    const frame = this.#frame;
    const isOwn = ({ fixture }: FixtureRequest) => fixture?.autouse && fixture.provider === this.test.module;
    const { effects } = frame;
    for (const request of requests) if (!isOwn(request)) this.#provide(request);
    frame.effects = effects;
    frame.uses.clear();
    this.#fixtureValues.clear();
    for (const request of requests) if (isOwn(request)) this.#provide(request);
  }

  /** A teardown is interpreted before the body, so the patches and fields that it sets are discarded. */
  #runHook({ name, code, phase }: TestHook): void {
    const [self, patches] = [this.#self, this.#frame.patches];
    // `cls` is bound to the instance, so that the fields that `setup_class` sets are found on `self`.
    this.#run(code, NO_VARIABLES, name);
    if (phase === "teardown") [this.#self, this.#frame.patches] = [self, patches];
  }

  /** For a decorator such as `@patch(…)` or `@responses.activate`, only its patches matter. */
  #applyDecorator(decoration: ModuleNode): void {
    if (this.setup.marks.some(({ node }) => node === decoration.node)) return;
    const frame = new StackFrame(this.interpreter, decoration, MAX_TEST_DEPTH, this.#frame.patches);
    const value = evaluate(frame, decoration.node);
    if (value.kind === "external" && /^(responses|respx|httpretty|requests_mock|moto)\./.test(value.name))
      frame.addPatches("network");
    this.#frame.patches = frame.patches;
  }

  /** Sets up everything that a test or a fixture requests, and returns the values of its parameters. */
  #provideAll({ requests, computesName }: FixtureRequests, requester?: PytestFixture): Map<string, PyValue> {
    const args = new Map<string, PyValue>();
    for (const request of requests) {
      const value = this.#provide(request, requester);
      if (request.reason === "parameter") args.set(request.name, value);
    }
    if (computesName) this.#provideComputed(requester);
    return args;
  }

  /** The name in `request.getfixturevalue(name)` usually comes from `parametrize`. */
  #provideComputed(requester: PytestFixture | undefined): void {
    this.#frame.recordUnknown(() => "request.getfixturevalue");
    for (const [parameter, { mode }] of this.setup.parametrized) {
      for (const value of mode === "indirect" ? [] : optionsOf(this.#parameterValue(parameter) ?? UNKNOWN)) {
        const fixture = this.setup.fixtureFor(literalIn(value) ?? "", requester);
        if (fixture) this.#runFixture(fixture);
      }
    }
  }

  #provide({ name, fixture }: FixtureRequest, requester?: PytestFixture): PyValue {
    if (fixture) return this.#runFixture(fixture);
    if (name === "request" && requester) return this.#requestObjectFor(requester);
    const isIndirect = this.setup.parametrized.get(name)?.mode === "indirect";
    return (isIndirect ? undefined : this.#parameterValue(name)) ?? this.#provideFromLibrary(name);
  }

  #runFixture(fixture: PytestFixture): PyValue {
    const { name, code } = fixture;
    const known = this.#fixtureValues.get(fixture);
    if (known) return known;
    // Fixtures may request each other in a cycle. pytest reports that when the test runs.
    this.#fixtureValues.set(fixture, UNKNOWN);
    if (code.node.type !== "function_definition") return this.#provideFromLibrary(name);
    const requests = this.setup.fixtures.get(fixture) ?? this.#requestsOfComputed(fixture);
    const result = this.#run(code, this.#provideAll(requests, fixture), name);
    const value = yields(code.node) ? itemOf(this.#frame, result) : result;
    this.#fixtureValues.set(fixture, value);
    return value;
  }

  /** The set-up does not list a fixture that is only requested by a computed name. */
  #requestsOfComputed(fixture: PytestFixture): FixtureRequests {
    const parameters = requestingParameters(fixture.code.node).map(
      ({ text: name }): FixtureRequest => ({
        name,
        fixture: this.setup.fixtureFor(name, fixture),
        reason: "parameter",
      }),
    );
    return { parameters, requests: parameters, computesName: false };
  }

  /** The union of the values that `parametrize` gives to a name. */
  #parameterValue(name: string): PyValue | undefined {
    const { parametrized } = this.setup;
    const { rows, column } = parametrized.get(name) ?? {};
    if (!rows) return undefined;
    const anyRow = this.#anyItemOf(rows);
    if (column === undefined) return anyRow;
    // `pytest.param(x)` evaluates to `x`, not to a row with one cell.
    const isOnlyColumn = [...parametrized.values()].filter((other) => other.rows?.node === rows.node).length === 1;
    const cellOf = (row: PyValue) =>
      (row.kind === "data" && row.exact && row.items[column]) || (isOnlyColumn ? row : itemOf(this.#frame, row));
    return union(optionsOf(anyRow).map(cellOf));
  }

  /** A fixture's `request`. Its `param` comes from indirect parametrization, or else from the fixture's `params`. */
  #requestObjectFor({ code, name }: PytestFixture): PyValue {
    const node = keywordArgument(fixtureCall(this.interpreter.program, code), "params");
    const param = this.#parameterValue(name) ?? (node ? this.#anyItemOf({ module: code.module, node }) : UNKNOWN);
    return external(REQUEST, [param]);
  }

  #anyItemOf(list: ModuleNode): PyValue {
    return itemOf(this.#frame, this.interpreter.constant(list, this.#frame));
  }

  #provideFromLibrary(name: string): PyValue {
    const { value, effect, replaces } = libraryFixture(name) ?? {};
    if (effect) this.#frame.recordEffect(name, effect);
    if (replaces) this.#frame.addPatches(replaces);
    if (!value && this.#usesHypothesis()) return DATA;
    if (!value) this.#frame.recordUnknown(() => name);
    return value?.kind === "external" && effect ? { ...external(value.name), origin: name } : (value ?? UNKNOWN);
  }

  /** Hypothesis fills the parameters that are not fixtures. */
  #usesHypothesis(): boolean {
    const { module, node } = this.test.code;
    return decoratorsOf(node).some(
      ({ children }) => this.interpreter.program.externalName(module, children[0]) === "hypothesis.given",
    );
  }

  #run(code: ModuleNode, requested: ReadonlyMap<string, PyValue>, step: string | undefined): PyValue {
    const parameters = parametersOf(code.node);
    const isMethod = code.node.children.some(({ field, scope }) => field === "name" && scope?.kind === "class");
    const receiver = isMethod && !requested.has(parameters[0]?.name.text ?? "") ? this.#self : undefined;
    // A parameter that is not a fixture is filled by `@patch`.
    const injected = parameters
      .filter(({ defaultValue, variadic }) => !defaultValue && !variadic)
      .map(({ name }) => [name.text, MOCK_OBJECT] as const);
    const callee: FunctionValue = { kind: "function", code, captured: NO_VARIABLES, receiver };
    const keywords = new Map([...injected, ...requested]);
    const summary = this.interpreter.run(callee, { positional: [], keywords }, this.#frame);
    this.#frame.mergeCall(summary, step);
    if (summary.receiver?.kind === "instance") this.#self = summary.receiver;
    return summary.value;
  }
}

const yields = memoize(
  (definition: Node) =>
    descendants(definition, "yield").some((node) => enclosing(node, "function_definition") === definition),
  new WeakMap(),
);
