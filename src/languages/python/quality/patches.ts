import { hierarchyOf, methodOf } from "../resolve/classes.js";
import { definitionOf, type ModuleNode, type PythonProgram, type ResolvedName } from "../resolve/program.js";
import { decoratorsOf } from "../syntax/definitions.js";
import { keywordArgument, positionalArguments, stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import { type MockCall, mockCallAt } from "./mock-calls.js";

/** The attribute that a patch replaces. */
export interface PatchTarget {
  readonly name: string;
  /** The module or class that has it. */
  readonly holder: ResolvedName | undefined;
  /** The expression for the holder, unless a string names it. */
  readonly object: Node | undefined;
}

export function targetOf(program: PythonProgram, { module, node, name: patcher }: MockCall): PatchTarget | undefined {
  if (!/^(patch(\.object)?|setattr)$/.test(patcher)) return undefined;
  const [first, second] = positionalArguments(node);
  const parts = stringValue(first)?.split(".");
  const name = parts ? parts.pop() : stringValue(second);
  if (!name) return undefined;
  if (!parts) return { name, holder: program.resolve(module, first), object: first };
  return { name, holder: program.resolveAbsolute(module, parts), object: undefined };
}

/** The function or method that is replaced. */
export function originalOf(program: PythonProgram, { name, holder }: PatchTarget): ModuleNode | undefined {
  if (holder?.kind === "module") return definitionOf(program.attribute(holder, name));
  const owner = definitionOf(holder);
  return owner?.node.type === "class_definition" ? methodOf(hierarchyOf(program, owner), name) : undefined;
}

/** The replacement that a patch is given. Without one, the patch creates a mock. */
export function replacementOf({ node, name }: MockCall): Node | undefined {
  const given = positionalArguments(node);
  if (name === "setattr") return keywordArgument(node, "value") ?? given.at(-1);
  return keywordArgument(node, "new") ?? given[name === "patch" ? 1 : 2];
}

/** Whether it is a patch that creates its own mock. As a decorator, such a patch passes the mock as an argument. */
export function createsMock(patch: MockCall): boolean {
  return /^patch(\.object)?$/.test(patch.name) && !replacementOf(patch);
}

/** The `@patch` decorators that fill a function's first parameters, in the order of the parameters. */
export function injectedPatches(program: PythonProgram, { module, node }: ModuleNode): MockCall[] {
  return decoratorsOf(node)
    .flatMap((decorator) => mockCallAt(program, { module, node: decorator }) ?? [])
    .filter(createsMock)
    .reverse();
}
