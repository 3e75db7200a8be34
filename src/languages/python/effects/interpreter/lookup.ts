import { definitionOf, type ModuleNode, type ResolvedName } from "../../resolve/program.js";
import { definitionBoundBy } from "../../syntax/definitions.js";
import { assignedValue } from "../../syntax/expressions.js";
import { child, isGlobal, type Node, runsAtImport } from "../../syntax/node.js";
import { PATH, PATH_FIELDS, REQUEST } from "../library/catalogue.js";
import { roleOf } from "./definitions.js";
import type { StackFrame } from "./frame.js";
import { isMemberPatched, isPatched } from "./patches.js";
import type { ExternalValue, FunctionValue, InstanceValue, PyValue } from "./value.js";
import { container, DATA, external, isPlain, MOCK, NO_VARIABLES, STRING, UNKNOWN, union } from "./values.js";

const MAX_NAME_LENGTH = 120;

/** The value of an identifier. */
export function variable(frame: StackFrame, identifier: Node): PyValue {
  const { module } = frame;
  const { program } = frame.interpreter;
  const name = identifier.text;
  if (isGlobal(identifier)) {
    if (isPatched(frame, module.path, name)) return MOCK;
    if (name === "__name__" || name === "__file__") return STRING;
    const target = program.global(module, name);
    const isBuiltIn = target.kind === "external" && target.name === `builtins.${name}`;
    return isBuiltIn && isPatched(frame, "builtins", name) ? MOCK : valueOfTarget(frame, target);
  }
  const local = frame.variables.get(name);
  if (local) return local;
  const binding = identifier.scope?.bindings.get(name)?.at(-1);
  if (binding && identifier.scope?.kind === "class") return valueOfBinding(frame, { module, node: binding });
  // An import inside a function runs after the patches are in place.
  const entry = binding && module.source.importAt.get(binding);
  if (!entry) return binding && definitionBoundBy(binding) ? valueOfBinding(frame, { module, node: binding }) : UNKNOWN;
  const owner = program.paths.find(entry, module.path)?.path ?? entry.module;
  if (entry.name && isPatched(frame, owner, entry.name)) return MOCK;
  return valueOfTarget(frame, program.imported(module, entry));
}

/** The value of `owner.name`. For a property, it is the getter. */
export function member(frame: StackFrame, owner: PyValue, name: string): PyValue {
  switch (owner.kind) {
    case "unknown":
      return owner;
    case "mock":
      return MOCK;
    case "union":
      return union(owner.options.map((option) => member(frame, option, name)));
    case "module":
      return isPatched(frame, owner.path, name)
        ? MOCK
        : valueOfTarget(frame, frame.interpreter.program.attribute(owner, name));
    case "external":
      return isPatched(frame, owner.name, name) ? MOCK : externalMember(owner, name);
    case "data":
      return isPlain(owner) ? DATA : member(frame, union(owner.items), name);
    case "function":
      return name.startsWith("__") ? DATA : name === "callback" ? owner : UNKNOWN;
    case "class":
    case "instance":
      return classMember(frame, owner, name);
  }
}

/** The member of a class or its instance. With `after`, it is the one that `super()` finds from within that class. */
export function classMember(
  frame: StackFrame,
  owner: PyValue & { code: ModuleNode },
  name: string,
  after?: Node,
): PyValue {
  const { classes, members, externalBases } = frame.interpreter.classAt(owner.code);
  if (isMemberPatched(frame, classes, name)) return MOCK;
  const field = owner.kind === "instance" && !after ? owner.fields.get(name) : undefined;
  if (field) return field;
  if (name === "__class__") return { kind: "class", code: owner.code };
  const binding = after
    ? classes
        .slice(classes.findIndex(({ node }) => node === after) + 1)
        .map((code) => frame.interpreter.classAt(code).members.get(name))
        .find((found) => found)
    : members.get(name);
  if (!binding) {
    if (name === "start" && members.has("run") && externalBases.includes("threading.Thread"))
      return classMember(frame, owner, "run");
    const base = externalBases.find((other) => !/^(typing|typing_extensions|abc)\./.test(other));
    if (base) return member(frame, external(`${base}()`), name);
    return base === undefined && name.startsWith("__") ? external(`builtins.object.${name}`) : UNKNOWN;
  }
  if (externalBases.some(isEnum) && !definitionBoundBy(binding.node)) return instanceOf(owner.code);
  const value = valueOfBinding(frame, binding);
  const role = value.kind === "function" ? roleOf(value.code.node) : undefined;
  if (value.kind !== "function" || role === "static") return value;
  if (role === "class") return { ...value, receiver: { kind: "class", code: owner.code } };
  return owner.kind === "instance" ? { ...value, receiver: owner } : value;
}

/** Whether `__getattr__` provides the attribute. */
export function isForwarded(frame: StackFrame, { code, fields }: InstanceValue, name: string): boolean {
  const { members } = frame.interpreter.classAt(code);
  return members.has("__getattr__") && !members.has(name) && !fields.has(name) && !name.startsWith("_");
}

export function isEnum(base: string): boolean {
  return base.startsWith("enum.");
}

export function instanceOf(code: ModuleNode): InstanceValue {
  return { kind: "instance", code, fields: NO_VARIABLES };
}

export function isProperty(value: PyValue): value is FunctionValue {
  return value.kind === "function" && value.receiver !== undefined && roleOf(value.code.node) === "property";
}

/** The value that a type annotation suggests. */
export function annotated(frame: StackFrame, { module, node }: ModuleNode): PyValue {
  const [inner = node, ...rest] = node.children;
  if (node.type === "type") return annotated(frame, { module, node: inner });
  const parts = node.type === "union_type" || node.type === "binary_operator" ? [inner, ...rest.slice(-1)] : [];
  const [only, other] = parts.filter((part) => (part.children[0] ?? part).type !== "none");
  if (only && !other) return annotated(frame, { module, node: only });
  const named = node.type === "generic_type" || node.type === "subscript" ? inner : node;
  const target = frame.interpreter.program.resolve(module, named);
  if (target?.kind === "external") {
    if (/^builtins\.(str|bytes|int|float|bool)$/.test(target.name)) return DATA;
    if (/^builtins\.(list|dict|set|tuple)$/.test(target.name)) return container([UNKNOWN]);
    return /^(typing|typing_extensions|collections|builtins)\./.test(target.name)
      ? UNKNOWN
      : external(`${target.name}()`);
  }
  const code = definitionOf(target);
  // The real value may be of any subclass, so only the `likely` pass trusts the annotation.
  return frame.interpreter.mode === "likely" && code?.node.type === "class_definition" ? instanceOf(code) : UNKNOWN;
}

function valueOfTarget(frame: StackFrame, target: ResolvedName | undefined): PyValue {
  if (!target) return UNKNOWN;
  if (target.kind === "module") return target;
  if (target.kind === "external") return external(target.name);
  const { module, name, binding } = target;
  const value = valueOfBinding(frame, { module, node: binding });
  if (definitionBoundBy(binding)) return value;
  if (module.source.scope.bindings.get(name)?.some((other) => !runsAtImport(other))) return union([value, UNKNOWN]);
  return !module.isTestSide && (value.kind === "external" || value.kind === "instance")
    ? { ...value, definedIn: module.path }
    : value;
}

/** The value that a module's or a class's own body gives to a name. */
function valueOfBinding(frame: StackFrame, { module, node }: ModuleNode): PyValue {
  const definition = definitionBoundBy(node);
  if (definition) return definedBy({ module, node: getterFor(node) ?? definition });
  const expression = assignedValue(node);
  if (expression) return frame.interpreter.constant({ module, node: expression }, frame);
  const annotation = node.field === "left" ? child(node.parent, "type") : undefined;
  return annotation ? annotated(frame, { module, node: annotation }) : UNKNOWN;
}

export function definedBy(code: ModuleNode): PyValue {
  return code.node.type === "class_definition"
    ? { kind: "class", code }
    : { kind: "function", code, captured: NO_VARIABLES };
}

/** A setter rebinds the property's name, but reading the property runs the first definition. */
function getterFor(binding: Node): Node | undefined {
  const definition = binding.parent;
  const isAccessor = definition && roleOf(definition) === "accessor";
  return isAccessor ? definitionBoundBy(binding.scope?.bindings.get(binding.text)?.[0]) : undefined;
}

function externalMember(owner: ExternalValue, name: string): PyValue {
  if (owner.name === REQUEST && name === "param") return owner.items[0] ?? UNKNOWN;
  if (owner.name === REQUEST && /^(cls|function|getfixturevalue|instance|module)$/.test(name)) return UNKNOWN;
  if (owner.name.startsWith("pytest.") && PATH_FIELDS.test(`${owner.name}.${name}`)) return external(PATH);
  if (owner.name === PATH && (name === "parent" || name === "parents")) return { ...owner, items: [] };
  if (owner.name === PATH && /^(name|stem|suffix|suffixes|parts|strpath|basename)$/.test(name)) return DATA;
  return owner.name.length > MAX_NAME_LENGTH ? UNKNOWN : { ...owner, name: `${owner.name}.${name}` };
}
