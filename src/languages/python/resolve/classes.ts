import { memoize } from "../../../engine/collections.js";
import { basesOf, definitionBoundBy, memberBindings } from "../syntax/definitions.js";
import { child, type Node } from "../syntax/node.js";
import type { ModuleNode, PythonProgram } from "./program.js";

export interface ClassHierarchy {
  /** The class and its ancestors in the project, in method resolution order. */
  readonly classes: readonly ModuleNode[];
  /** The dotted names of ancestors from libraries. A base that cannot be resolved has an empty name. */
  readonly externalBases: readonly string[];
}

export function hierarchyOf(program: PythonProgram, start: ModuleNode, below: readonly Node[] = []): ClassHierarchy {
  const classes = [start];
  const externalBases: string[] = [];
  for (const written of basesOf(start.node)) {
    const base = written.type === "subscript" ? child(written, "value") : written;
    const parent = program.definition(start.module, base);
    if (parent?.node.type === "class_definition" && parent.node !== start.node && !below.includes(parent.node)) {
      const hierarchy = hierarchyOf(program, parent, [...below, start.node]);
      classes.push(...hierarchy.classes);
      externalBases.push(...hierarchy.externalBases);
    } else externalBases.push(program.externalName(start.module, base));
  }
  // An ancestor that several bases share comes after all of them.
  const isLast = ({ node }: ModuleNode, index: number) =>
    classes.findLastIndex((other) => other.node === node) === index;
  return { classes: classes.filter(isLast), externalBases: externalBases.filter((name) => name !== "builtins.object") };
}

const ownMembers = memoize(
  (definition: Node) => new Map(memberBindings(definition).map((binding) => [binding.text, binding])),
  new WeakMap(),
);

/** The binding that each member name resolves to, with inherited ones first, as pytest collects them. */
export function membersOf({ classes }: Pick<ClassHierarchy, "classes">): Map<string, ModuleNode> {
  const members = new Map<string, ModuleNode>();
  for (const { module, node } of classes.toReversed()) {
    for (const [name, binding] of ownMembers(node)) {
      members.delete(name);
      members.set(name, { module, node: binding });
    }
  }
  return members;
}

/** The `def` that a method name resolves to. */
export function methodOf({ classes }: Pick<ClassHierarchy, "classes">, name: string): ModuleNode | undefined {
  const owner = classes.find(({ node }) => ownMembers(node).has(name));
  const node = owner && definitionBoundBy(ownMembers(owner.node).get(name));
  return owner && node?.type === "function_definition" ? { module: owner.module, node } : undefined;
}
