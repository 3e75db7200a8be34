import { append, memoize } from "../../../engine/collections.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Fixture } from "../discovery/fixtures.js";
import { type Cast, definitionAt } from "../discovery/test-setup.js";
import { lineageOf, membersOf } from "../resolve/classes.js";
import { definitionOf, type ModuleNode, type Program } from "../resolve/program.js";
import { decorated } from "../syntax/definitions.js";
import { assignedValue, calleeName, keywordArgument, unparenthesized } from "../syntax/expressions.js";
import { child, enclosing, isGlobal, type Node } from "../syntax/node.js";
import { contextBoundTo, type Double, doubleAt, replacementOf } from "./doubles.js";
import {
  argumentsFor,
  classesUpTo,
  type Expression,
  type Frame,
  type Instance,
  injectedPatches,
  type Mock,
  signatureOf,
  type Value,
} from "./frames.js";
import { type Patched, patchedBy } from "./patches.js";
import { attributeName, awaited, behind, nodesIn, onlyBinding, receiverOf } from "./reading.js";

/** `object.name = value` in the tests' code, or a patch to that effect. */
export interface Store {
  readonly name: string;
  readonly object: Expression | undefined;
  /** A patch is its own value. */
  readonly value: Expression;
  readonly patched?: Patched;
}

const MAX_FRAMES = 60;
const MAX_DEPTH = 200;

/**
 * The objects of one test: which expressions stand for which mocks, and what the test and its set-up put into them.
 * It knows no order of statements, so whatever is set twice is unknown.
 */
export class Scene {
  /** The test's first, then those of its fixtures, hooks and helpers. */
  readonly frames: Frame[] = [];
  readonly stores = new Map<string, Store[]>();
  readonly #values = new Map<Frame, Map<Node, Value | undefined>>();
  readonly #self: Instance | undefined;
  #depth = 0;

  constructor(
    readonly program: Program,
    test: PythonTest,
    readonly cast: Cast,
  ) {
    const lineage = test.classes.at(-1);
    this.#self = lineage && { kind: "instance", lineage, made: undefined };
    const fixtures = cast.fixtures.map(this.#fixtureFrame);
    this.frames.push(this.#runByPytest(test.code), ...fixtures, ...cast.hooks.map((hook) => this.#runByPytest(hook)));
    for (const frame of this.frames) {
      this.#recordStores(frame);
      for (const node of this.frames.length < MAX_FRAMES ? nodesIn(frame.node, "call") : []) {
        const helper = this.#helperFrame({ frame, node });
        if (helper) this.frames.push(helper);
      }
    }
  }

  valueOf({ frame, node: written }: Expression): Value | undefined {
    const node = unparenthesized(written);
    const known = this.#values.get(frame) ?? new Map<Node, Value | undefined>();
    this.#values.set(frame, known);
    // While an expression is worked out it is unknown, which ends any circle.
    if (!known.has(node) && this.#depth < MAX_DEPTH) {
      this.#depth++;
      known.set(node, undefined).set(node, this.#evaluate({ frame, node }));
      this.#depth--;
    }
    return known.get(node);
  }

  /** The run of the project's function, method or constructor that a call starts. */
  frameOf({ frame, node }: Expression): Frame | undefined {
    const callee = child(node, "function");
    if (!callee || this.valueOf({ frame, node: callee })) return undefined;
    const object = child(callee, "object");
    const owner = object ? this.valueOf({ frame, node: object }) : this.valueOf({ frame, node });
    const method = object ? attributeName(callee) : "__init__";
    const definition =
      owner?.kind === "instance" && (object || owner.made?.node === node)
        ? definitionAt(membersOf(owner.lineage).get(method))
        : this.program.definition(frame.module, callee);
    return definition?.node.type === "function_definition"
      ? this.#called(definition, { frame, node }, owner)
      : undefined;
  }

  /** What the tests' code puts into this attribute. */
  storesInto(owner: Value, name: string): Expression[] {
    const classes = owner.kind === "instance" && this.stores.has(name) ? classesUpTo(owner, name) : [];
    const isOwner = ({ object, patched }: Store) =>
      (object && this.valueOf(object) === owner) ||
      classes.some((node) => node === definitionOf(patched?.holder)?.node);
    const stored = (this.stores.get(name) ?? []).filter(isOwner).map(({ value }) => value);
    const given = owner.kind === "mock" && !owner.parent && keywordArgument(owner.double.node, name);
    return given && name !== "name" ? [...stored, { frame: owner.made.frame, node: given }] : stored;
  }

  #evaluate(at: Expression): Value | undefined {
    const { frame, node } = at;
    const of = (inner: Node | undefined) => inner && this.valueOf({ frame, node: inner });
    if (node.type === "await") return of(awaited(node));
    if (node.type === "identifier") {
      if (isGlobal(node)) return frame.module.isTestSide ? undefined : this.#patchedIn(frame.module.path, node.text);
      const binding = onlyBinding(node);
      const given = binding?.scope?.node === frame.node ? frame.given.get(node.text) : undefined;
      return given ? given() : of(assignedValue(binding) ?? this.#asPatch(frame, contextBoundTo(binding)));
    }
    if (node.type === "attribute") {
      const [object, name] = [child(node, "object"), attributeName(node)];
      const owner = of(object);
      if (owner) return this.#attribute(owner, name);
      const holder = this.stores.has(name) ? this.program.resolve(frame.module, object) : undefined;
      return holder?.kind === "module" ? this.#patchedIn(holder.path, name) : undefined;
    }
    return node.type === "call" ? this.#result(at) : { kind: "other", made: at };
  }

  #result(made: Expression): Value | undefined {
    const { frame, node } = made;
    const double = doubleAt(this.program, { module: frame.module, node });
    if (double) return this.#madeBy(double, made);
    const started = calleeName(node) === "start" && this.#asPatch(frame, receiverOf(node));
    if (started) return this.valueOf({ frame, node: started });
    const callee = child(node, "function");
    const called = callee && this.valueOf({ frame, node: callee });
    if (called?.kind === "mock") {
      // This is a patch that was kept in an attribute.
      if (called.double.kind === "patch" && calleeName(node) === "start" && !called.parent?.parent) return undefined;
      return this.storesInto(called, "side_effect").length > 0 ? undefined : this.#attribute(called, "return_value");
    }
    const helper = this.#helpers.get(made.frame)?.get(node);
    if (helper) return this.#resultOf(helper);
    const definition = called ? undefined : this.program.definition(frame.module, callee);
    if (definition?.node.type !== "class_definition") return undefined;
    return { kind: "instance", lineage: lineageOf(this.program, definition), made };
  }

  /** A patch gives its mock when it is entered or started, where any other object can give anything. */
  #asPatch({ module }: Frame, expression: Node | undefined): Node | undefined {
    const node = expression && behind(expression);
    return node && doubleAt(this.program, { module, node })?.kind === "patch" ? node : undefined;
  }

  #madeBy(double: Double, made: Expression): Value | undefined {
    if (double.maker === "patch.dict" || double.maker === "patch.multiple") return undefined;
    const replacement = double.kind === "patch" && replacementOf(double);
    if (replacement) return this.valueOf({ frame: made.frame, node: replacement });
    return { kind: "mock", double, made, parent: undefined, children: new Map() };
  }

  #attribute(owner: Value, name: string): Value | undefined {
    const [stored, another] = this.storesInto(owner, name);
    if (stored) return another ? undefined : this.valueOf(stored);
    if (owner.kind === "instance") return this.#field(owner, name);
    if (owner.kind !== "mock") return undefined;
    return memoize((): Mock => ({ ...owner, parent: owner, children: new Map() }), owner.children)(name);
  }

  /** What `__init__` stores under the name, or else what a dataclass is given for it. */
  #field(owner: Instance, name: string): Value | undefined {
    const members = membersOf(owner.lineage);
    const initializer = definitionAt(members.get("__init__"));
    if (!owner.made) return undefined;
    if (!initializer) {
      const fields = [...members].filter(([, { node }]) => child(node.parent, "type")).map(([field]) => field);
      const argument = argumentsFor(owner.made.node, fields).get(name);
      return argument && this.valueOf({ frame: owner.made.frame, node: argument });
    }
    const [only, other] = nodesIn(initializer.node, "assignment").filter(
      (node) => attributeName(child(node, "left")) === name,
    );
    const value = other ? undefined : child(only, "right");
    // In `self.store = store or Store()`, a mock that is passed in wins.
    const node = value?.type === "boolean_operator" ? child(value, "left") : value;
    return node && this.valueOf({ frame: this.#constructorFrame(owner, initializer, owner.made), node });
  }

  #patchedIn(path: string, name: string): Value | undefined {
    const isHere = ({ patched }: Store) => patched?.holder?.kind === "module" && patched.holder.path === path;
    const [only, other] = this.stores.get(name)?.filter(isHere) ?? [];
    return only && !other ? this.valueOf(only.value) : undefined;
  }

  #resultOf(frame: Frame): Value | undefined {
    const exits = [...nodesIn(frame.node, "return_statement"), ...nodesIn(frame.node, "yield")];
    const [only, other] = exits.filter(
      (exit) => exit.children.length > 0 && enclosing(exit, "function_definition") === frame.node,
    );
    const node = other ? undefined : only?.children.at(-1);
    return node && this.valueOf({ frame, node });
  }

  #recordStores(frame: Frame): void {
    const at = (node: Node) => ({ frame, node });
    for (const assignment of nodesIn(frame.node, "assignment")) {
      const [target, value] = [child(assignment, "left"), child(assignment, "right")];
      const [object, name] = [child(target, "object"), attributeName(target)];
      if (object && value) append(this.stores, name, { name, object: at(object), value: at(value) });
    }
    for (const node of nodesIn(decorated(frame.node), "call")) {
      const double = doubleAt(this.program, { module: frame.module, node });
      const patched = double && patchedBy(this.program, double);
      if (!patched) continue;
      const { name, object } = patched;
      append(this.stores, name, { name, object: object && at(object), value: at(node), patched });
    }
  }

  readonly #fixtureFrame = memoize((fixture: Fixture): Frame => this.#runByPytest(fixture.code, fixture));

  #runByPytest(code: ModuleNode, asker?: Fixture): Frame {
    const { self, names } = signatureOf(code.node);
    const patches = injectedPatches(this.program, code);
    const given = new Map<string, () => Value | undefined>(self ? [[self, () => this.#self]] : []);
    const frame = { module: code.module, node: code.node, given };
    for (const [index, name] of names.entries()) {
      const [patch, fixture] = [patches[index], this.cast.fixtureFor(name, asker)];
      if (patch) given.set(name, () => this.valueOf({ frame, node: patch.node }));
      else if (fixture) given.set(name, () => this.#resultOf(this.#fixtureFrame(fixture)));
    }
    return frame;
  }

  readonly #helpers = new Map<Frame, Map<Node, Frame>>();

  #helperFrame(call: Expression): Frame | undefined {
    const callee = child(call.node, "function");
    const isOwn = child(callee, "object")?.text === "self";
    const helper = isOwn ? this.cast.method(attributeName(callee)) : this.program.definition(call.frame.module, callee);
    if (helper?.node.type !== "function_definition" || !helper.module.isTestSide) return undefined;
    const frame = this.#called(helper, call, this.#self);
    this.#helpers.set(call.frame, (this.#helpers.get(call.frame) ?? new Map()).set(call.node, frame));
    return frame;
  }

  readonly #constructors = new Map<Instance, Frame>();

  #constructorFrame(owner: Instance, code: ModuleNode, call: Expression): Frame {
    return memoize(() => this.#called(code, call, owner), this.#constructors)(owner);
  }

  #called({ module, node }: ModuleNode, call: Expression, owner: Value | undefined): Frame {
    const { self, names } = signatureOf(node);
    const given = new Map<string, () => Value | undefined>(self ? [[self, () => owner]] : []);
    for (const [name, argument] of argumentsFor(call.node, names)) {
      given.set(name, () => this.valueOf({ frame: call.frame, node: argument }));
    }
    return { module, node, given };
  }
}
