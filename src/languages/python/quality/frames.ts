import { type Lineage, membersOf } from "../resolve/classes.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { decoratorsOf, parametersOf } from "../syntax/definitions.js";
import { argumentsOf, keywordArgument, positionalArguments } from "../syntax/expressions.js";
import { enclosing, type Node } from "../syntax/node.js";
import { type Double, doubleAt, replacementOf } from "./doubles.js";

/** One run of a function. `node` is its `def`. */
export interface Frame extends ModuleNode {
  /** What its parameters stand for, as far as is known. */
  readonly given: ReadonlyMap<string, () => Value | undefined>;
}

export interface Expression {
  readonly frame: Frame;
  readonly node: Node;
}

/** Values are compared by identity. */
export type Value = Mock | Instance | { readonly kind: "other"; readonly made: Expression };

export interface Mock {
  readonly kind: "mock";
  /** What makes it, or the mock of which it is an attribute or a result. */
  readonly double: Double;
  readonly made: Expression;
  readonly parent: Mock | undefined;
  readonly children: Map<string, Mock>;
}

/** An object of one of the project's classes. The test's own `self` is made by no call. */
export interface Instance {
  readonly kind: "instance";
  readonly lineage: Lineage;
  readonly made: Expression | undefined;
}

/** The classes in which the instance looks for a member: a patch of one further up is hidden. */
export function classesUpTo({ lineage: { classes } }: Instance, name: string): Node[] {
  const definer = classes.findIndex((owner) => membersOf({ classes: [owner] }).has(name));
  return classes.slice(0, definer < 0 ? undefined : definer + 1).map(({ node }) => node);
}

/** The argument that a call gives to each of these parameters. */
export function argumentsFor(call: Node, names: readonly string[]): Map<string, Node> {
  const all = positionalArguments(call);
  const positional = all.some(({ type }) => type === "list_splat") ? [] : all;
  return new Map(
    names.flatMap((name, index) => {
      const argument = keywordArgument(call, name) ?? positional[index];
      return argument ? [[name, argument] as const] : [];
    }),
  );
}

export function hasSplat(call: Node): boolean {
  return argumentsOf(call).some(({ type }) => type.endsWith("_splat"));
}

/** The names of a function's parameters, with that of `self` apart. */
export function signatureOf(definition: Node): { self: string | undefined; names: string[] } {
  const names = parametersOf(definition).flatMap(({ name, variadic }) => (variadic ? [] : name.text));
  const isMethod = enclosing(definition, "class_definition", "function_definition")?.type === "class_definition";
  const takesSelf = isMethod && !decoratorsOf(definition).some(({ text }) => text === "staticmethod");
  return { self: takesSelf ? names.shift() : undefined, names };
}

/** The `@patch` decorators that fill a function's first parameters, in the order of those. */
export function injectedPatches(program: Program, { module, node }: ModuleNode): Double[] {
  return decoratorsOf(node)
    .flatMap((decorator) => doubleAt(program, { module, node: decorator }) ?? [])
    .filter((patch) => /^patch(\.object)?$/.test(patch.maker) && !replacementOf(patch))
    .reverse();
}
