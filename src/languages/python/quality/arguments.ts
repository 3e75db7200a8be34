import { type ClassHierarchy, membersOf } from "../resolve/classes.js";
import { decoratorsOf, isMethod, parametersOf } from "../syntax/definitions.js";
import { argumentsOf, keywordArgument, positionalArguments } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";

/** The argument that a call passes to each of these parameters. */
export function argumentsFor(call: Node, names: readonly string[]): Map<string, Node> {
  const all = positionalArguments(call);
  const positional = all.some(({ type }) => type === "list_splat") ? [] : all;
  const passed = new Map<string, Node>();
  for (const [index, name] of names.entries()) {
    const argument = keywordArgument(call, name) ?? positional[index];
    if (argument) passed.set(name, argument);
  }
  return passed;
}

export function hasSplat(call: Node): boolean {
  return argumentsOf(call).some(({ type }) => type.endsWith("_splat"));
}

/** The names of a function's parameters, with `self` separate. */
export function signatureOf(definition: Node): { self: string | undefined; names: string[] } {
  const names = parametersOf(definition).flatMap(({ name, variadic }) => (variadic ? [] : name.text));
  const takesSelf = isMethod(definition) && !decoratorsOf(definition).some(({ text }) => text === "staticmethod");
  return { self: takesSelf ? names.shift() : undefined, names };
}

/** Whether this name is the first parameter of a method. */
export function isSelf(name: Node | undefined): boolean {
  const definition = name?.scope?.node;
  return definition?.type === "function_definition" && signatureOf(definition).self === name?.text;
}

/** The annotated members, which are the parameters of a dataclass. */
export function fieldsOf(hierarchy: ClassHierarchy): string[] {
  return [...membersOf(hierarchy)].flatMap(([name, { node }]) => (child(node.parent, "type") ? name : []));
}
