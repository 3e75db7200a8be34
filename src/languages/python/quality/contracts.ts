import { lineageOf, membersOf } from "../resolve/classes.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { basesOf, decoratorsOf, definitionBoundBy, parametersOf } from "../syntax/definitions.js";
import { dottedText } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";

/** A Protocol or an abstract base class. */
export interface Contract extends ModuleNode {
  readonly kind: "Protocol" | "ABC";
  /** Its own and its inherited ones, but for `__init__` and the like. */
  readonly methods: readonly Method[];
}

/** `node` is the `def`. */
export interface Method extends ModuleNode {
  readonly name: string;
  readonly kind: "method" | "property" | "staticmethod" | "classmethod";
  readonly isAsync: boolean;
  /** Whether every implementation has to have it: it is abstract, or a Protocol's. */
  readonly isRequired: boolean;
}

const ABOUT_THE_CLASS = /^__(init|new|post_init|init_subclass|subclasshook|class_getitem)__$/;

export function contractAt(program: Program, definition: ModuleNode): Contract | undefined {
  const lineage = lineageOf(program, definition);
  const isAbstract = ({ module, node }: ModuleNode) =>
    child(node, "superclasses")?.children.some(
      (base) => program.externalName(module, child(base, "value")) === "abc.ABCMeta",
    );
  const isAbc = lineage.foreign.includes("abc.ABC") || lineage.classes.some(isAbstract);
  const kind = isProtocol(program, definition) ? "Protocol" : isAbc ? "ABC" : undefined;
  if (!kind) return undefined;
  const methods = [...membersOf(lineage)].flatMap(([name, binding]) => {
    const method = ABOUT_THE_CLASS.test(name) ? undefined : methodAt(binding);
    return method ? { ...method, isRequired: method.isRequired || kind === "Protocol" } : [];
  });
  return { ...definition, kind, methods };
}

/** The method that a class's member is, if it is one. */
export function methodAt({ module, node: binding }: ModuleNode): Method | undefined {
  const node = definitionBoundBy(binding);
  if (node?.type !== "function_definition") return undefined;
  const decorators = decoratorsOf(node).map(dottedText);
  const has = (pattern: RegExp) => decorators.some((decorator) => pattern.test(decorator));
  const special = (["staticmethod", "classmethod"] as const).find((kind) => decorators.includes(kind));
  const kind = has(/property$|\.(setter|deleter)$/) ? "property" : (special ?? "method");
  return { module, node, name: binding.text, kind, isAsync: isAsync(node), isRequired: has(/(^|\.)abstract\w+$/) };
}

export function isAsync(definition: Node): boolean {
  return definition.children[0]?.type === "async";
}

export interface Slot {
  readonly name: string;
  readonly passing: "position" | "either" | "keyword" | "*" | "**";
  readonly isOptional: boolean;
}

/** The parameters that a caller fills, so without `self`. */
export function slotsOf({ node, kind }: Pick<Method, "node" | "kind">): Slot[] {
  const separator = (type: string) => child(node, "parameters")?.children.find((part) => part.type === type)?.start;
  const parameters = parametersOf(node);
  const starOf = ({ name }: (typeof parameters)[number]) =>
    name.parent?.type === "list_splat_pattern" ? "*" : ("**" as const);
  const rest = parameters.find((parameter) => parameter.variadic && starOf(parameter) === "*");
  const keywordsFrom = separator("keyword_separator") ?? rest?.node.start ?? Number.POSITIVE_INFINITY;
  const positionsUntil = separator("positional_separator") ?? 0;
  return parameters.slice(kind === "staticmethod" || parameters[0]?.variadic ? 0 : 1).map((parameter) => {
    const { start } = parameter.node;
    const plain = start < positionsUntil ? "position" : start > keywordsFrom ? "keyword" : "either";
    const passing = parameter.variadic ? starOf(parameter) : plain;
    return { name: parameter.name.text, passing, isOptional: parameter.variadic || !!parameter.fallback };
  });
}

/** Only a class that names `Protocol` among its own bases is one. */
function isProtocol(program: Program, { module, node }: ModuleNode): boolean {
  return basesOf(node).some((base) =>
    /^typing(_extensions)?\.Protocol$/.test(program.externalName(module, child(base, "value") ?? base)),
  );
}
