import { memoize } from "../../../engine/collections.js";
import type { PythonTest } from "../discovery/cases.js";
import { type Fixture, type Fixtures, fixtureCall } from "../discovery/fixtures.js";
import { CLASS_HOOKS, MODULE_HOOKS } from "../discovery/hooks.js";
import { decorationsOf, type Mark, marksOf } from "../discovery/marks.js";
import { namedRequestsIn, requestingParameters } from "../discovery/requests.js";
import { resolveFixture, type Session } from "../discovery/session.js";
import type { ModuleNode } from "../resolve/program.js";
import { decoratorsOf, parametersOf } from "../syntax/definitions.js";
import { itemsOf, keywordArgument, positionalArguments, stringValue } from "../syntax/expressions.js";
import { descendants, enclosing, type Node } from "../syntax/node.js";
import { itemOf } from "./interpreter/calls.js";
import { evaluate } from "./interpreter/expressions.js";
import {
  type Interpreter,
  mergeCall,
  newFrame,
  record,
  recordEffect,
  recordUnknown,
  type StackFrame,
} from "./interpreter/frame.js";
import { MAX_TEST_DEPTH } from "./interpreter/interpreter.js";
import { classMember, instanceOf } from "./interpreter/lookup.js";
import { addPatches } from "./interpreter/patches.js";
import type { FunctionValue, PyValue } from "./interpreter/value.js";
import { DATA, external, MOCK_OBJECT, NO_VARIABLES, optionsOf, UNKNOWN, union } from "./interpreter/values.js";
import { DATABASE_CASES, REQUEST } from "./library/catalogue.js";
import { libraryFixture } from "./library/fixtures.js";

/** Goes through a test as pytest would run it: its decorators, its set-up, its fixtures and then its body. */
export function simulateTest(
  session: Session,
  interpreter: Interpreter,
  test: PythonTest,
): Pick<StackFrame, "effects" | "uses"> {
  try {
    return new TestSimulation(session, interpreter, test).run();
  } catch (error) {
    // Deep calls of deeply nested code can overflow the stack. Then nothing is known, and the test keeps its tier.
    if (!(error instanceof RangeError)) throw error;
    return {
      effects: [{ kind: "unknown", reason: "too-deep", certainty: interpreter.mode, chain: [], depth: 0 }],
      uses: new Set(),
    };
  }
}

class TestSimulation {
  readonly #frame: StackFrame;
  readonly #providers: readonly Fixtures[];
  readonly #marks: readonly Mark[];
  readonly #parameters = new Map<string, PyValue>();
  /** The parameters that go to the fixture of their name. */
  readonly #indirect = new Map<string, PyValue>();
  readonly #fixtures = new Map<Fixture, PyValue>();
  /** The instance of the test's class. */
  #self: PyValue | undefined;

  constructor(
    session: Session,
    private readonly interpreter: Interpreter,
    private readonly test: PythonTest,
  ) {
    this.#frame = newFrame(interpreter, { module: test.module, node: test.module.source.root }, MAX_TEST_DEPTH, []);
    this.#providers = session.providersOf(test);
    this.#marks = marksOf(interpreter.program, test);
    const owner = test.classes.at(-1)?.classes[0];
    this.#self = owner && instanceOf(owner);
  }

  run(): StackFrame {
    const { test, interpreter } = this;
    const frame = this.#frame;
    for (const mark of this.#marks) this.#applyMark(mark);
    this.#setUpAutouse();
    this.#setUpXunit();
    const named = this.#marks.flatMap(({ name, call }) => (name === "usefixtures" ? positionalArguments(call) : []));
    for (const node of named) this.#request(stringValue(node) ?? "");
    const args = this.#argumentsFor(test.code);
    for (const decoration of decorationsOf(interpreter.program, test)) this.#decorate(decoration);
    // What the body does says more about a test than what its fixtures do.
    const prepared = frame.effects;
    frame.effects = [];
    if (test.code.node.type === "function_definition") this.#run(test.code, args, undefined);
    else recordUnknown(frame, () => test.names.at(-1) ?? "");
    for (const effect of prepared) record(frame, effect);
    return frame;
  }

  #applyMark({ name, call, module }: Mark): void {
    if (name === "django_db") recordEffect(this.#frame, "pytest.mark.django_db", { kind: "database" });
    if (name === "vcr") addPatches(this.#frame, ["network"]);
    if (name !== "parametrize") return;
    const [
      names = keywordArgument(call, "argnames"),
      rows = keywordArgument(call, "argvalues"),
      indirect = keywordArgument(call, "indirect"),
    ] = positionalArguments(call);
    if (!names || !rows) return;
    const keys = itemsOf(names).flatMap((item) => stringValue(item)?.match(/\w+/g) ?? []);
    const all = optionsOf(itemOf(this.#frame, this.interpreter.constant({ module, node: rows }, this.#frame)));
    for (const [index, key] of keys.entries()) {
      const isIndirect =
        indirect && (indirect.type === "true" || itemsOf(indirect).some((item) => stringValue(item) === key));
      const cell = (row: PyValue) =>
        keys.length === 1 ? row : (row.kind === "data" && row.exact && row.items[index]) || itemOf(this.#frame, row);
      (isIndirect ? this.#indirect : this.#parameters).set(key, union(all.map(cell)));
    }
  }

  /** Of a decorator such as `@patch(…)` or `@responses.activate`, only what it replaces matters. */
  #decorate(decoration: ModuleNode): void {
    if (this.#marks.some(({ node }) => node === decoration.node)) return;
    const frame = newFrame(this.interpreter, decoration, MAX_TEST_DEPTH, this.#frame.patches);
    const value = evaluate(frame, decoration.node);
    if (value.kind === "external" && /^(responses|respx|httpretty|requests_mock|moto)\./.test(value.name))
      addPatches(frame, ["network"]);
    this.#frame.patches = frame.patches;
  }

  /** What runs for everyone sets no tier, but its patches hold. */
  #setUpAutouse(): void {
    const frame = this.#frame;
    const autouse = this.#providers
      .toReversed()
      .flatMap((fixtures) => [...fixtures.values()].filter((fixture) => fixture.autouse));
    const isOwn = (fixture: Fixture) => fixture.provider === this.test.module;
    const { effects } = frame;
    for (const fixture of autouse) if (!isOwn(fixture)) this.#request(fixture.name);
    frame.effects = effects;
    frame.uses.clear();
    this.#fixtures.clear();
    for (const fixture of autouse) if (isOwn(fixture)) this.#request(fixture.name);
  }

  #setUpXunit(): void {
    const { program } = this.interpreter;
    const base = this.test.classes.at(-1)?.foreign.find((name) => DATABASE_CASES.test(name));
    if (base) recordEffect(this.#frame, base, { kind: "database" });
    for (const [name, { scope }] of MODULE_HOOKS) {
      const target = scope === "function" && this.#self ? undefined : program.member(this.test.module, name);
      const node = target?.kind === "symbol" ? target.binding.parent : undefined;
      const hook = target?.kind === "symbol" && node?.type === "function_definition" && { module: target.module, node };
      if (hook && !fixtureCall(program, hook)) this.#run(hook, NO_VARIABLES, name);
    }
    for (const name of CLASS_HOOKS.keys()) {
      const method = this.#self?.kind === "instance" ? classMember(this.#frame, this.#self, name) : undefined;
      // `cls` is given the instance, so that what `setup_class` sets is found on `self`.
      if (method?.kind === "function" && !fixtureCall(program, method.code)) this.#run(method.code, NO_VARIABLES, name);
    }
  }

  #argumentsFor(code: ModuleNode, asker?: Fixture): Map<string, PyValue> {
    const requested = new Map(requestingParameters(code).map(({ text }) => [text, this.#request(text, asker)]));
    const { strings, choices, computed } = namedRequestsIn(code.node);
    for (const node of strings) this.#request(stringValue(node) ?? "", asker);
    for (const name of choices) this.#request(name, asker);
    if (computed || (choices.length > 0 && this.#indirect.size > 0)) {
      recordUnknown(this.#frame, () => "request.getfixturevalue");
      const candidates = [...this.#parameters.values()].flatMap(optionsOf);
      for (const value of candidates)
        if (value.kind === "data" && value.text && resolveFixture(this.#providers, value.text))
          this.#request(value.text, asker);
    }
    return requested;
  }

  #request(name: string, asker?: Fixture): PyValue {
    const parameter = this.#parameters.get(name);
    if (parameter) return parameter;
    const fixture = resolveFixture(this.#providers, name, asker);
    if (!fixture) return name === "request" && asker ? this.#requestOf(asker) : this.#requestFromLibrary(name);
    const known = this.#fixtures.get(fixture);
    if (known) return known;
    // Fixtures may ask for each other in a circle, which pytest reports when the test runs.
    this.#fixtures.set(fixture, UNKNOWN);
    if (fixture.code.node.type !== "function_definition") return this.#requestFromLibrary(name);
    const result = this.#run(fixture.code, this.#argumentsFor(fixture.code, fixture), name);
    const value = yields(fixture.code.node) ? itemOf(this.#frame, result) : result;
    this.#fixtures.set(fixture, value);
    return value;
  }

  /** A fixture's `request`, whose `param` is one of its `params`. */
  #requestOf({ code, name }: Fixture): PyValue {
    const node = keywordArgument(fixtureCall(this.interpreter.program, code), "params");
    const own = node && itemOf(this.#frame, this.interpreter.constant({ module: code.module, node }, this.#frame));
    return external(REQUEST, [this.#indirect.get(name) ?? own ?? UNKNOWN]);
  }

  #requestFromLibrary(name: string): PyValue {
    const { value, effect, replaces } = libraryFixture(name) ?? {};
    if (effect) recordEffect(this.#frame, name, effect);
    if (replaces) addPatches(this.#frame, [replaces]);
    if (!value && this.#isGenerated()) return DATA;
    if (!value) recordUnknown(this.#frame, () => name);
    return value?.kind === "external" && effect ? { ...external(value.name), origin: name } : (value ?? UNKNOWN);
  }

  /** Hypothesis fills the parameters that no fixture does. */
  #isGenerated(): boolean {
    const { module, node } = this.test.code;
    return decoratorsOf(node).some(
      ({ children }) => this.interpreter.program.externalName(module, children[0]) === "hypothesis.given",
    );
  }

  #run(code: ModuleNode, requested: ReadonlyMap<string, PyValue>, step: string | undefined): PyValue {
    const parameters = parametersOf(code.node);
    const isMethod = code.node.children.some(({ field, scope }) => field === "name" && scope?.kind === "class");
    const receiver = isMethod && !requested.has(parameters[0]?.name.text ?? "") ? this.#self : undefined;
    // A parameter that asks for no fixture is filled by `@patch`.
    const injected = parameters
      .filter(({ fallback, variadic }) => !fallback && !variadic)
      .map(({ name }) => [name.text, MOCK_OBJECT] as const);
    const callee: FunctionValue = { kind: "function", code, captured: NO_VARIABLES, receiver };
    const summary = this.interpreter.run(
      callee,
      { positional: [], keywords: new Map([...injected, ...requested]) },
      this.#frame,
    );
    mergeCall(this.#frame, summary, step);
    if (summary.receiver?.kind === "instance") this.#self = summary.receiver;
    return summary.value;
  }
}

const yields = memoize(
  (definition: Node) =>
    descendants(definition, "yield").some((node) => enclosing(node, "function_definition") === definition),
  new WeakMap(),
);
