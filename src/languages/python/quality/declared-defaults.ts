import type { DeclaredDefault } from "../../../engine/facts/quality.js";
import { hierarchyOf, membersOf } from "../resolve/classes.js";
import type { ModuleNode, PythonProgram } from "../resolve/program.js";
import { basesOf, decoratorsOf, definitionBoundBy, nameOfDefinition, parametersOf } from "../syntax/definitions.js";
import { argumentsOf, assignedValue, calleeName, dottedText, keywordArgument } from "../syntax/expressions.js";
import { child, isGlobal, type Node } from "../syntax/node.js";
import { argumentsFor, fieldsOf, hasSplat, signatureOf } from "./arguments.js";
import { attributeName, literalText, nodesIn, normalizedCode } from "./syntax-queries.js";
import { followVariables } from "./variables.js";

const EMPTY: Readonly<Record<string, string>> = { list: "list()", dict: "dictionary()" };
const RECORD = /^(dataclasses\.dataclass|attrs?\.(s|define|frozen|mutable|dataclass))$/;
const PLAIN_BASE = /^(typing\.NamedTuple|pydantic\.BaseModel|msgspec\.Struct)$/;

/** The default that an expression reads, if the test does nothing but create the object and read it. */
export function declaredDefaultAt(
  program: PythonProgram,
  { module, node: test }: ModuleNode,
  read: Node,
): DeclaredDefault | undefined {
  if (read.type !== "attribute" && !isGlobal(read)) return undefined;
  const call = followVariables(child(read, "object") ?? read);
  if (!onlyReads(test, call)) return undefined;
  if (call.type !== "call") return constantAt(program, { module, node: read });
  const definition = hasSplat(call) ? undefined : program.definition(module, child(call, "function"));
  if (definition?.node.type !== "class_definition" || definition.module.isTestSide) return undefined;
  const value = defaultOf(program, definition, attributeName(read), call);
  const name = `${nameOfDefinition(definition.node)}.${attributeName(read)}`;
  return value ? { kind: "field", name, value } : undefined;
}

/** `DEFAULT_RETRIES` or `Settings.retries`. Testing other constants and enums can be useful, as other code relies on them. */
function constantAt(program: PythonProgram, { module, node }: ModuleNode): DeclaredDefault | undefined {
  const name = dottedText(node);
  const owner = program.definition(module, child(node, "object"));
  const target = /DEFAULT[^.]*$/.test(name) ? program.resolve(module, node) : undefined;
  const isRecord =
    owner?.node.type === "class_definition" && decoratorsOf(owner.node).length > 0 && basesOf(owner.node).length === 0;
  const binding = isRecord
    ? membersOf({ classes: [owner] }).get(attributeName(node))
    : target?.kind === "symbol" && { module: target.module, node: target.binding };
  const value = binding && !binding.module.isTestSide && literalText(assignedValue(binding.node));
  return value ? { kind: "constant", name, value } : undefined;
}

/** Whether the test takes no fixture, sets no attribute, and has only this call and assertions. */
function onlyReads(test: Node, call: Node): boolean {
  if (signatureOf(test).names.length > 0) return false;
  const isHarmless = (other: Node) =>
    calleeName(other).startsWith("assert") || normalizedCode(other) === normalizedCode(call);
  const setsVariable = (assignment: Node) => child(assignment, "left")?.type === "identifier";
  const body = child(test, "body") ?? test;
  return nodesIn(body, "call").every(isHarmless) && nodesIn(test, "assignment").every(setsVariable);
}

/** The literal that the field gets when the call passes no value for it. */
function defaultOf(program: PythonProgram, definition: ModuleNode, name: string, call: Node): string | undefined {
  const hierarchy = hierarchyOf(program, definition);
  const members = membersOf(hierarchy);
  if (!hierarchy.externalBases.every((base) => PLAIN_BASE.test(base))) return undefined;
  const isLogic = ([member, { node }]: [string, ModuleNode]) =>
    /post_init|^__(new|getattribute|setattr)__$/.test(member) ||
    decoratorsOf(definitionBoundBy(node) ?? node).some((decorator) =>
      /validator|default/.test(normalizedCode(decorator)),
    );
  if ([...members].some(isLogic)) return undefined;
  const initializer = definitionBoundBy(members.get("__init__")?.node);
  if (initializer) return members.has(name) ? undefined : parameterDefault(initializer, name, call);

  const isRecord = decoratorsOf(definition.node).every((decorator) =>
    RECORD.test(program.externalName(definition.module, child(decorator, "function") ?? decorator)),
  );
  const value = assignedValue(members.get(name)?.node);
  if (!isRecord || !value || argumentsFor(call, fieldsOf(hierarchy)).has(name)) return undefined;
  if (!/^(field|Field|ib)$/.test(calleeName(value))) return literalText(value);
  const factory = keywordArgument(value, "default_factory");
  return factory ? EMPTY[factory.text] : literalText(keywordArgument(value, "default") ?? argumentsOf(value)[0]);
}

/** For an `__init__` that only stores its parameters. */
function parameterDefault(initializer: Node, name: string, call: Node): string | undefined {
  const statements = child(initializer, "body")?.children.flatMap(({ children }) => children.slice(0, 1)) ?? [];
  const stores = statements.filter(({ type }) => type !== "string");
  const isPlain = (store: Node) => store.type === "assignment" && nodesIn(store, "call").length === 0;
  const lastStore = stores.findLast((store) => attributeName(child(store, "left")) === name);
  const source = child(lastStore, "right");
  if (!source || !stores.every(isPlain) || argumentsFor(call, signatureOf(initializer).names).has(source.text))
    return undefined;
  return literalText(parametersOf(initializer).find((parameter) => parameter.name.text === source.text)?.defaultValue);
}
