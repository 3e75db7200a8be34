import type { MethodParameter, MethodSignature } from "../../../engine/facts/quality.js";
import { hierarchyOf, membersOf } from "../resolve/classes.js";
import type { ModuleNode, PythonProgram } from "../resolve/program.js";
import { basesOf, decoratorsOf, definitionBoundBy, isAsync, parametersOf } from "../syntax/definitions.js";
import { dottedText } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import { attributeName, nodesIn, normalizedCode, snippetOf } from "./syntax-queries.js";

/** A Protocol or an abstract base class. */
export interface AbstractClass extends ModuleNode {
  readonly kind: "Protocol" | "ABC";
  /** Including inherited ones, but without `__init__` and similar methods. */
  readonly methods: readonly PythonMethod[];
}

/** `node` is the `def`. */
export interface PythonMethod extends ModuleNode {
  readonly name: string;
  readonly kind: "method" | "property" | "staticmethod" | "classmethod";
  readonly isAsync: boolean;
  /** Whether every implementation must define it: it is abstract, or belongs to a Protocol. */
  readonly isRequired: boolean;
}

const CLASS_LEVEL_METHODS = /^__(init|new|post_init|init_subclass|subclasshook|class_getitem)__$/;

export function contractAt(program: PythonProgram, definition: ModuleNode): AbstractClass | undefined {
  const hierarchy = hierarchyOf(program, definition);
  const hasAbcMeta = ({ module, node }: ModuleNode) => {
    const keywords = child(node, "superclasses")?.children ?? [];
    return keywords.some((keyword) => program.externalName(module, child(keyword, "value")) === "abc.ABCMeta");
  };
  const isAbc = hierarchy.externalBases.includes("abc.ABC") || hierarchy.classes.some(hasAbcMeta);
  const kind = isProtocol(program, definition) ? "Protocol" : isAbc ? "ABC" : undefined;
  if (!kind) return undefined;
  const methods = [...membersOf(hierarchy)].flatMap(([name, binding]) => {
    const method = CLASS_LEVEL_METHODS.test(name) ? undefined : methodAt(binding);
    return method ? { ...method, isRequired: method.isRequired || kind === "Protocol" } : [];
  });
  return { ...definition, kind, methods };
}

/** Undefined if the class member is not a method. */
export function methodAt({ module, node: binding }: ModuleNode): PythonMethod | undefined {
  const node = definitionBoundBy(binding);
  if (node?.type !== "function_definition") return undefined;
  const decorators = decoratorsOf(node).map(dottedText);
  const has = (pattern: RegExp) => decorators.some((decorator) => pattern.test(decorator));
  const special = (["staticmethod", "classmethod"] as const).find((kind) => decorators.includes(kind));
  const kind = has(/property$|\.(setter|deleter)$/) ? "property" : (special ?? "method");
  return { module, node, name: binding.text, kind, isAsync: isAsync(node), isRequired: has(/(^|\.)abstract\w+$/) };
}

/** Whether a decorator could change the function's signature or result. */
export function isWrapped(definition: Node): boolean {
  const nameOf = (decorator: Node) => attributeName(decorator) || decorator.text;
  return !decoratorsOf(definition).every((decorator) => /method$|^override$/.test(nameOf(decorator)));
}

/** The parameters that a caller passes, so without `self`. */
export function callerParameters({ node, kind }: Pick<PythonMethod, "node" | "kind">): MethodParameter[] {
  const separator = (type: string) => child(node, "parameters")?.children.find((part) => part.type === type)?.start;
  const parameters = parametersOf(node);
  const starOf = (name: Node) => (name.parent?.type === "list_splat_pattern" ? "*" : "**");
  const rest = parameters.find(({ name }) => starOf(name) === "*");
  const keywordsFrom = separator("keyword_separator") ?? rest?.node.start ?? Number.POSITIVE_INFINITY;
  const positionsUntil = separator("positional_separator") ?? 0;
  return parameters.slice(kind === "staticmethod" || parameters[0]?.variadic ? 0 : 1).map((parameter) => {
    const { start } = parameter.node;
    const plain = start < positionsUntil ? "position" : start > keywordsFrom ? "keyword" : "either";
    const passing = parameter.variadic ? starOf(parameter.name) : plain;
    return { name: parameter.name.text, passing, isOptional: parameter.variadic || !!parameter.defaultValue };
  });
}

/** Only a class that names `Protocol` among its own bases is a Protocol. */
function isProtocol(program: PythonProgram, { module, node }: ModuleNode): boolean {
  return basesOf(node).some((base) =>
    /^typing(_extensions)?\.Protocol$/.test(program.externalName(module, child(base, "value") ?? base)),
  );
}

export function methodSignature(method: PythonMethod): MethodSignature | [] {
  if (isWrapped(method.node)) return [];
  const type = child(method.node, "return_type");
  const isUnclear =
    (type && /Awaitable|Coroutine|Future|Async/.test(normalizedCode(type))) || nodesIn(method.node, "yield").length > 0;
  const parameters = callerParameters(method);
  return { ...snippetOf(method, method.name), isAsync: isUnclear ? undefined : method.isAsync, parameters };
}
