import { append, memoize, onlyItem } from "../../../engine/collections.js";
import { MAX_FOLLOWED_CHARACTERS } from "../../../engine/facts/quality.js";
import type { PythonTest } from "../discovery/cases.js";
import type { PytestFixture } from "../discovery/fixtures.js";
import type { TestSetup } from "../discovery/setup.js";
import { type ClassHierarchy, hierarchyOf, membersOf, methodOf } from "../resolve/classes.js";
import { definitionOf, type Module, type ModuleNode, type PythonProgram } from "../resolve/program.js";
import { decorated } from "../syntax/definitions.js";
import { assignedValue, calleeName, keywordArgument, unparenthesized } from "../syntax/expressions.js";
import { child, enclosing, isGlobal, type Node } from "../syntax/node.js";
import { argumentsFor, fieldsOf, isSelf, signatureOf } from "./arguments.js";
import { contextBoundTo, type MockCall, mayHaveMocks, mockCallAt } from "./mock-calls.js";
import { injectedPatches, type PatchTarget, replacementOf, targetOf } from "./patches.js";
import { attributeName, awaited, nodesIn, receiverOf } from "./syntax-queries.js";
import { followVariables, onlyBinding } from "./variables.js";

/** One call of a function. `node` is its `def`. */
export interface CallFrame extends ModuleNode {
  /** The values of its parameters, where known. */
  readonly parameters: ReadonlyMap<string, () => TestObject | undefined>;
}

/** An expression in one call of its function. */
export interface FrameNode {
  readonly frame: CallFrame;
  readonly node: Node;
}

/** Compared by identity. `origin` is the expression that creates it. */
type TestObject = MockObject | Instance | { readonly kind: "other"; readonly origin: FrameNode };

export interface MockObject {
  readonly kind: "mock";
  /** The call that creates it, or that creates the mock of which it is an attribute or a result. */
  readonly call: MockCall;
  readonly origin: FrameNode;
  readonly parent: MockObject | undefined;
  readonly children: Map<string, MockObject>;
}

/** An object of one of the project's classes. The test's own `self` has no origin. */
interface Instance {
  readonly kind: "instance";
  readonly hierarchy: ClassHierarchy;
  readonly origin: FrameNode | undefined;
}

/** `object.name = value` in test code, or a patch that does the same. */
export interface AttributeWrite {
  readonly name: string;
  readonly object: FrameNode | undefined;
  /** For a patch, the patch call itself. */
  readonly value: FrameNode;
  readonly patched?: PatchTarget;
}

const MAX_FRAMES = 60;
const MAX_DEPTH = 200;

/** Builds the graph of a test, if the test, its set-up or one of their helpers creates a mock. */
export function mockGraphs(program: PythonProgram): (test: PythonTest, setup: TestSetup) => MockGraph | undefined {
  const scan = memoize((module: Module) => {
    const isSearched = mayHaveMocks(module.source.text);
    return memoize((definition: Node) => {
      const calls = nodesIn(decorated(definition), "call");
      const isHelperCall = (call: Node) =>
        isSelf(receiverOf(call)) || program.definition(module, child(call, "function"))?.module.isTestSide;
      const hasMocks = isSearched && calls.some((node) => mockCallAt(program, { module, node }));
      return { hasMocks, helperCalls: hasMocks ? [] : calls.filter(isHelperCall) };
    });
  });
  return (test, setup) => {
    const { type, start, end } = test.code.node;
    if (type !== "function_definition" || end - start > MAX_FOLLOWED_CHARACTERS) return undefined;
    const roots = [test, ...setup.fixtures.keys(), ...setup.hooks];
    const reached = new Map(roots.map(({ code }) => [code.node, code.module]));
    for (const [definition, module] of reached) {
      const { hasMocks, helperCalls } = scan(module)(definition);
      if (hasMocks) return new MockGraph(program, test, setup);
      for (const node of helperCalls) {
        const helper = helperCalledBy(program, setup, { module, node });
        if (helper) reached.set(helper.node, helper.module);
      }
    }
    return undefined;
  };
}

function helperCalledBy(
  program: PythonProgram,
  setup: TestSetup,
  { module, node }: ModuleNode,
): ModuleNode | undefined {
  const callee = child(node, "function");
  const helper = isSelf(receiverOf(node)) ? setup.method(attributeName(callee)) : program.definition(module, callee);
  return helper?.node.type === "function_definition" && helper.module.isTestSide ? helper : undefined;
}

/**
 * Which expressions of one test are which mock, and what the test and its set-up assign to each mock. The order of
 * statements is ignored, so anything that is assigned twice is unknown.
 *
 * The interpreter in effects/ cannot answer this. Its values are immutable and all its mocks are equal, which is what
 * lets it reuse the result of a call across tests. The mock rules need each mock's identity, shared by its aliases.
 */
export class MockGraph {
  readonly test: CallFrame;
  /** The test, its fixtures, its hooks and their helpers. */
  readonly frames: CallFrame[];
  /** By attribute name. */
  readonly writes = new Map<string, AttributeWrite[]>();
  readonly #values = memoize((_: CallFrame) => new Map<Node, TestObject | undefined>());
  /** The frames that a frame's calls of helpers and constructors start. */
  readonly #callees = memoize((_: CallFrame) => new Map<Node, CallFrame>());
  readonly #self: Instance | undefined;
  #depth = 0;

  constructor(
    readonly program: PythonProgram,
    test: PythonTest,
    private readonly setup: TestSetup,
  ) {
    const hierarchy = test.classes.at(-1);
    this.#self = hierarchy && { kind: "instance", hierarchy, origin: undefined };
    this.test = this.#pytestFrame(test.code);
    const fixtures = [...setup.fixtures.keys()].map(this.#fixtureFrame);
    this.frames = [this.test, ...fixtures, ...setup.hooks.map(({ code }) => this.#pytestFrame(code))];
    for (const frame of this.frames) {
      this.#recordWrites(frame);
      for (const node of this.frames.length < MAX_FRAMES ? nodesIn(frame.node, "call") : []) {
        const helper = helperCalledBy(program, setup, { module: frame.module, node });
        if (helper) this.frames.push(this.#sharedFrame(helper, { frame, node }, this.#self));
      }
    }
  }

  valueInTest(node: Node | undefined): TestObject | undefined {
    return this.#valueIn(this.test, node);
  }

  valueOf({ frame, node: written }: FrameNode): TestObject | undefined {
    const node = unparenthesized(written);
    const known = this.#values(frame);
    // An expression is unknown while it is being evaluated, which ends any cycle.
    if (!known.has(node) && this.#depth < MAX_DEPTH) {
      this.#depth++;
      known.set(node, undefined).set(node, this.#evaluate({ frame, node }));
      this.#depth--;
    }
    return known.get(node);
  }

  /** The frame of the project's function, method or constructor that a call starts. */
  frameOf({ frame, node }: FrameNode): CallFrame | undefined {
    const callee = child(node, "function");
    if (!callee || this.#valueIn(frame, callee)) return undefined;
    const object = child(callee, "object");
    const owner = this.#valueIn(frame, object ?? node);
    const definition =
      owner?.kind === "instance" && (object || owner.origin?.node === node)
        ? methodOf(owner.hierarchy, object ? attributeName(callee) : "__init__")
        : this.program.definition(frame.module, callee);
    return definition?.node.type === "function_definition"
      ? this.#newFrame(definition, { frame, node }, owner)
      : undefined;
  }

  /** The values that test code assigns to this attribute. */
  assignedTo(owner: TestObject, name: string): FrameNode[] {
    const classes = owner.kind === "instance" && this.writes.has(name) ? classesSearchedFor(name, owner.hierarchy) : [];
    const isOwner = ({ object, patched }: AttributeWrite) =>
      (object && this.valueOf(object) === owner) ||
      classes.some(({ node }) => node === definitionOf(patched?.holder)?.node);
    const assigned = (this.writes.get(name) ?? []).filter(isOwner).map(({ value }) => value);
    const given = owner.kind === "mock" && !owner.parent && keywordArgument(owner.call.node, name);
    return given && name !== "name" ? [...assigned, { frame: owner.origin.frame, node: given }] : assigned;
  }

  #valueIn(frame: CallFrame, node: Node | undefined): TestObject | undefined {
    return node && this.valueOf({ frame, node });
  }

  #evaluate(origin: FrameNode): TestObject | undefined {
    const { frame, node } = origin;
    if (node.type === "await") return this.#valueIn(frame, awaited(node));
    if (node.type === "identifier") {
      if (isGlobal(node)) return frame.module.isTestSide ? undefined : this.#patchedIn(frame.module.path, node.text);
      const binding = onlyBinding(node);
      const parameter = binding?.scope?.node === frame.node ? frame.parameters.get(node.text) : undefined;
      if (parameter) return parameter();
      return this.#valueIn(frame, assignedValue(binding) ?? this.#asPatch(frame, contextBoundTo(binding)));
    }
    if (node.type === "attribute") {
      const [object, name] = [child(node, "object"), attributeName(node)];
      const owner = this.#valueIn(frame, object);
      if (owner) return this.#attribute(owner, name);
      const holder = this.writes.has(name) ? this.program.resolve(frame.module, object) : undefined;
      return holder?.kind === "module" ? this.#patchedIn(holder.path, name) : undefined;
    }
    return node.type === "call" ? this.#resultOfCall(origin) : { kind: "other", origin };
  }

  #resultOfCall(origin: FrameNode): TestObject | undefined {
    const { frame, node } = origin;
    const call = mockCallAt(this.program, { module: frame.module, node });
    if (call?.name === "patch.dict" || call?.name === "patch.multiple") return undefined;
    const started = calleeName(node) === "start" ? this.#asPatch(frame, receiverOf(node)) : undefined;
    const alias = call?.kind === "patch" ? replacementOf(call) : started;
    if (alias) return this.#valueIn(frame, alias);
    if (call) return { kind: "mock", call, origin, parent: undefined, children: new Map() };
    const callee = child(node, "function");
    const called = this.#valueIn(frame, callee);
    if (called?.kind === "mock") {
      // This starts a patch that was kept in an attribute.
      if (called.call.kind === "patch" && calleeName(node) === "start" && !called.parent?.parent) return undefined;
      return this.assignedTo(called, "side_effect").length > 0 ? undefined : this.#attribute(called, "return_value");
    }
    const helper = this.#callees(frame).get(node);
    if (helper) return this.#returnedBy(helper);
    const definition = called ? undefined : this.program.definition(frame.module, callee);
    if (definition?.node.type !== "class_definition") return undefined;
    return { kind: "instance", hierarchy: hierarchyOf(this.program, definition), origin };
  }

  /** Entering or starting a patch gives its mock. Any other object could give anything. */
  #asPatch({ module }: CallFrame, expression: Node | undefined): Node | undefined {
    const node = expression && followVariables(expression);
    return node && mockCallAt(this.program, { module, node })?.kind === "patch" ? node : undefined;
  }

  #attribute(owner: TestObject, name: string): TestObject | undefined {
    const [assigned, another] = this.assignedTo(owner, name);
    if (assigned) return another ? undefined : this.valueOf(assigned);
    if (owner.kind === "instance") return this.#field(owner, name);
    if (owner.kind !== "mock") return undefined;
    return memoize((): MockObject => ({ ...owner, parent: owner, children: new Map() }), owner.children)(name);
  }

  /** What `__init__` assigns to the field, or else the argument that a dataclass gets for it. */
  #field(owner: Instance, name: string): TestObject | undefined {
    const { hierarchy, origin } = owner;
    if (!origin) return undefined;
    const initializer = methodOf(hierarchy, "__init__");
    if (!initializer) return this.#valueIn(origin.frame, argumentsFor(origin.node, fieldsOf(hierarchy)).get(name));
    const stores = nodesIn(initializer.node, "assignment").filter(
      (node) => attributeName(child(node, "left")) === name,
    );
    const value = child(onlyItem(stores), "right");
    // In `self.store = store or Store()`, a mock that is passed in wins.
    const node = value?.type === "boolean_operator" ? child(value, "left") : value;
    return this.#valueIn(this.#sharedFrame(initializer, origin, owner), node);
  }

  #patchedIn(path: string, name: string): TestObject | undefined {
    const isHere = ({ patched }: AttributeWrite) => patched?.holder?.kind === "module" && patched.holder.path === path;
    const write = onlyItem(this.writes.get(name)?.filter(isHere) ?? []);
    return write && this.valueOf(write.value);
  }

  #returnedBy(frame: CallFrame): TestObject | undefined {
    const exits = [...nodesIn(frame.node, "return_statement"), ...nodesIn(frame.node, "yield")];
    const isResult = (exit: Node) => exit.children.length > 0 && enclosing(exit, "function_definition") === frame.node;
    return this.#valueIn(frame, onlyItem(exits.filter(isResult))?.children.at(-1));
  }

  #recordWrites(frame: CallFrame): void {
    const at = (node: Node) => ({ frame, node });
    for (const assignment of nodesIn(frame.node, "assignment")) {
      const [target, value] = [child(assignment, "left"), child(assignment, "right")];
      const [object, name] = [child(target, "object"), attributeName(target)];
      if (object && value) append(this.writes, name, { name, object: at(object), value: at(value) });
    }
    for (const node of nodesIn(decorated(frame.node), "call")) {
      const call = mockCallAt(this.program, { module: frame.module, node });
      const patched = call && targetOf(this.program, call);
      if (!patched) continue;
      const { name, object } = patched;
      append(this.writes, name, { name, object: object && at(object), value: at(node), patched });
    }
  }

  readonly #fixtureFrame = memoize((fixture: PytestFixture): CallFrame => this.#pytestFrame(fixture.code, fixture));

  /** The frame of a test, a fixture or a hook, whose arguments come from `@patch` and from fixtures. */
  #pytestFrame(code: ModuleNode, requester?: PytestFixture): CallFrame {
    const { self, names } = signatureOf(code.node);
    const patches = injectedPatches(this.program, code);
    const parameters = new Map<string, () => TestObject | undefined>(self ? [[self, () => this.#self]] : []);
    const frame = { module: code.module, node: code.node, parameters };
    for (const [index, name] of names.entries()) {
      const [patch, fixture] = [patches[index], this.setup.fixtureFor(name, requester)];
      if (patch) parameters.set(name, () => this.#valueIn(frame, patch.node));
      else if (fixture) parameters.set(name, () => this.#returnedBy(this.#fixtureFrame(fixture)));
    }
    return frame;
  }

  /** The same frame for each use of one call, so that the objects that it creates keep their identity. */
  #sharedFrame(code: ModuleNode, call: FrameNode, receiver: TestObject | undefined): CallFrame {
    return memoize(() => this.#newFrame(code, call, receiver), this.#callees(call.frame))(call.node);
  }

  #newFrame({ module, node }: ModuleNode, call: FrameNode, receiver: TestObject | undefined): CallFrame {
    const { self, names } = signatureOf(node);
    const parameters = new Map<string, () => TestObject | undefined>(self ? [[self, () => receiver]] : []);
    for (const [name, argument] of argumentsFor(call.node, names)) {
      parameters.set(name, () => this.#valueIn(call.frame, argument));
    }
    return { module, node, parameters };
  }
}

/** The classes up to the one that defines the member. That one hides a patch of a class further up. */
function classesSearchedFor(name: string, { classes }: ClassHierarchy): readonly ModuleNode[] {
  const definer = classes.findIndex((owner) => membersOf({ classes: [owner] }).has(name));
  return definer < 0 ? classes : classes.slice(0, definer + 1);
}
