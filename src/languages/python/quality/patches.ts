import { lineageOf, methodOf } from "../resolve/classes.js";
import { resolveDottedName } from "../resolve/dotted-name.js";
import { definitionOf, type ModuleNode, type Program, type Target } from "../resolve/program.js";
import { positionalArguments, stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { MockCall } from "./mock-calls.js";

/** The attribute that a patch replaces. */
export interface PatchTarget {
  readonly name: string;
  /** The module or class that has it. */
  readonly holder: Target | undefined;
  /** The expression for the holder, unless a string names it. */
  readonly object: Node | undefined;
}

export function targetOf(program: Program, { module, node, name: patcher }: MockCall): PatchTarget | undefined {
  if (!/^(patch(\.object)?|setattr)$/.test(patcher)) return undefined;
  const [first, second] = positionalArguments(node);
  const parts = stringValue(first)?.split(".");
  const name = parts ? parts.pop() : stringValue(second);
  if (!name) return undefined;
  if (!parts) return { name, holder: program.resolve(module, first), object: first };
  return { name, holder: resolveDottedName(program, module, parts), object: undefined };
}

/** The function or method that is replaced. */
export function originalOf(program: Program, { name, holder }: PatchTarget): ModuleNode | undefined {
  if (holder?.kind === "module") return definitionOf(program.attribute(holder, name));
  const owner = definitionOf(holder);
  return owner?.node.type === "class_definition" ? methodOf(lineageOf(program, owner), name) : undefined;
}
