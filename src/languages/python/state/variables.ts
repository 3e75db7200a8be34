import { groupBy, memoize } from "../../../engine/collections.js";
import { isStandard } from "../discovery/cases.js";
import { fixtureCall } from "../discovery/fixtures.js";
import { CLASS_HOOKS } from "../discovery/hooks.js";
import { asMark } from "../discovery/marks.js";
import { hierarchyOf, methodOf } from "../resolve/classes.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { hasToken, mentionsIn } from "../semantics/mentions.js";
import type { Variable } from "../semantics/symbols.js";
import {
  basesOf,
  decoratorsOf,
  definitionBoundBy,
  memberBindings,
  nameOfDefinition,
  parametersOf,
} from "../syntax/definitions.js";
import { assignedValue, callAround, calleeName, dottedText } from "../syntax/expressions.js";
import { child, descendants, enclosing, type Node, runsAtImport } from "../syntax/node.js";
import { mutabilityOf } from "./mutability.js";
import { isWrite, usesOf } from "./writes.js";

/** `written`: code visibly changes it while tests run. `mutable`: code may change it, or it must not be defined twice. */
export type VariableState = "none" | "mutable" | "written";

const PLAIN_DECORATOR =
  /^(builtins|contextlib|dataclasses|attrs?|typing\w*|abc|enum|unittest|mock|click|hypothesis|freezegun|functools\.(wraps|total_ordering))\b/;
const REGISTERING_BASE = /(^|\.)(Model|Base|DeclarativeBase\w*|SQLModel|Document)$/;

/** Decides whether tests could affect each other through a module-level variable. */
export function variableStateFinder(program: PythonProgram): (variable: Variable) => VariableState {
  const usesIn = memoize(({ source }: Module) => groupBy(mentionsIn(source.root).globals, ({ text }) => text));

  function ofDefinition({ module, node }: ModuleNode): VariableState {
    const isMutable = (value: Node | undefined) =>
      !!value && mutabilityOf(program, { module, node: value }) === "object";
    const isPlain = (decorator: Node) =>
      asMark(program, { module, node: decorator }) ||
      PLAIN_DECORATOR.test(
        program.externalName(module, decorator.type === "call" ? child(decorator, "function") : decorator),
      );
    if (fixtureCall(program, { module, node })) return "none";
    if (!decoratorsOf(node).every(isPlain)) return "mutable";
    if (node.type === "function_definition")
      return parametersOf(node).some(({ defaultValue }) => isMutable(defaultValue)) ? "mutable" : "none";
    if (descendants(node, "attribute").some(assignsToClass)) return "mutable";
    const { classes, externalBases } = hierarchyOf(program, { module, node });
    const isDataclass =
      decoratorsOf(node).length > 0 || externalBases.some((name) => /(^pydantic\..*Model|Enum)$/.test(name));
    const hasMutableMember = !isDataclass && memberBindings(node).some((binding) => isMutable(assignedValue(binding)));
    return hasMutableMember || classes.some((one) => hasRegisteringBase(program, one)) ? "mutable" : "none";
  }

  return memoize(({ module, name }: Variable): VariableState => {
    const mentions = usesIn(module).get(name) ?? [];
    const inFunctions = mentions.filter((node) => !runsAtImport(node));
    const bindings = mentions.filter((node) => node.binds && !module.source.importAt.has(node));
    const definition = definitionBoundBy(bindings.at(-1));
    const values = bindings.flatMap((binding) => assignedValue(binding) ?? []);
    const kinds = new Set(values.map((node) => mutabilityOf(program, { module, node })));
    if (inFunctions.some(({ binds }) => binds)) return "written";
    if (definition) {
      const isAssignedTo = ({ parent }: Node) => parent?.type === "attribute" && parent.parent?.type !== "call";
      return inFunctions.some((use) => isAssignedTo(use) && isWrite(program, module, use))
        ? "written"
        : ofDefinition({ module, node: definition });
    }
    if (values.length === bindings.length && !kinds.has("object") && !kinds.has("container")) return "none";
    if (inFunctions.some((use) => isWrite(program, module, use))) return "written";
    const escapes = inFunctions.some(({ parent }) => /^(return_statement|yield|assignment)$/.test(parent?.type ?? ""));
    return kinds.has("object") || escapes ? "mutable" : "none";
  });
}

function assignsToClass(attribute: Node): boolean {
  const owner = child(attribute, "object");
  const context = attribute.parent?.type ?? "";
  const isAssigned =
    attribute.field === "left" ? context.endsWith("assignment") : /^(pattern_list|tuple_pattern)$/.test(context);
  return !!owner && isAssigned && mayBeClass(owner);
}

/** `type(self)`, `self.__class__`, a variable that holds one of them, or the first parameter of a class method. */
function mayBeClass(owner: Node): boolean {
  // The usual name also counts, since a class can come from anywhere: a caller, a loop, or pytest's `request.cls`.
  if (calleeName(owner) === "type" || /^(__class__|cls)$/.test((child(owner, "attribute") ?? owner).text)) return true;
  const values = owner.scope?.bindings.get(owner.text)?.map(assignedValue) ?? [];
  if (values.some((value) => value && value.end <= owner.start && mayBeClass(value))) return true;
  const method = owner.scope?.kind === "function" ? owner.scope.node : undefined;
  if (!method || parametersOf(method)[0]?.name.text !== owner.text) return false;
  const name = nameOfDefinition(method);
  return (
    decoratorsOf(method).some(({ text }) => text === "classmethod") ||
    name === "__new__" ||
    name === "__init_subclass__" ||
    CLASS_HOOKS.get(name)?.scope === "class" ||
    basesOf(enclosing(method, "class_definition") ?? method).some(({ text }) => text === "type")
  );
}

/** Whether a base keeps a list of its subclasses, as an ORM does, so that the class must not be defined twice. */
function hasRegisteringBase(program: PythonProgram, { module, node }: ModuleNode): boolean {
  return basesOf(node).some((base) => {
    const target = program.resolve(module, base);
    const isNamedSo = REGISTERING_BASE.test(dottedText(base));
    if (target?.kind !== "symbol")
      return isNamedSo || (target?.kind === "external" && REGISTERING_BASE.test(target.name));
    const definition = definitionBoundBy(target.binding);
    // Such as `Base = declarative_base()`.
    if (!definition) return true;
    const hasMetaclass = child(definition, "superclasses")?.children.some(
      (option) =>
        child(option, "name")?.text === "metaclass" &&
        program.externalName(target.module, child(option, "value")) !== "abc.ABCMeta",
    );
    const hook = methodOf({ classes: [{ module: target.module, node: definition }] }, "__init_subclass__");
    if (hasMetaclass || (hook && keepsFirstArgument(program, hook))) return true;
    return isNamedSo && (!!hook || mayRegisterUnseen(program, { module: target.module, node: definition }));
  });
}

/** Whether a decorator, a library's base or a search of `__subclasses__()` could keep track of a class's subclasses. */
function mayRegisterUnseen(program: PythonProgram, base: ModuleNode): boolean {
  return (
    decoratorsOf(base.node).length > 0 ||
    !hierarchyOf(program, base).externalBases.every(isStandard) ||
    hasToken(base.module.source.root, /^__subclasses__$/)
  );
}

/** Whether the function stores its first argument, or passes it to anything but a built-in. */
function keepsFirstArgument(program: PythonProgram, { module, node }: ModuleNode): boolean {
  const [first] = parametersOf(node);
  return (first ? usesOf(first.name) : []).some((use) => {
    const call = callAround(use);
    return call
      ? !program.externalName(module, child(call, "function")).startsWith("builtins.")
      : use.field !== "object";
  });
}
