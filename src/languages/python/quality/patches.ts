import { definitionAt } from "../discovery/test-setup.js";
import { lineageOf, membersOf } from "../resolve/classes.js";
import { definitionOf, type ModuleNode, type Program, type Target } from "../resolve/program.js";
import { positionalArguments, stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { Double } from "./doubles.js";

/** The attribute that a patch replaces. */
export interface Patched {
  readonly name: string;
  /** The module or class that has it, if that is the project's. */
  readonly holder: Target | undefined;
  /** The expression for the holder, unless a string names it. */
  readonly object: Node | undefined;
}

export function patchedBy(program: Program, { module, node, maker }: Double): Patched | undefined {
  if (!/^(patch(\.object)?|setattr)$/.test(maker)) return undefined;
  const [first, second] = positionalArguments(node);
  const parts = stringValue(first)?.split(".");
  const name = parts ? parts.pop() : stringValue(second);
  if (!name) return undefined;
  if (!parts) return { name, holder: program.resolve(module, first), object: first };
  const [top = "", ...rest] = parts;
  const found = program.paths.find({ level: 0, module: top }, module.path);
  let holder: Target | undefined = found && { kind: "module", path: found.path };
  for (const part of rest) holder = holder && program.attribute(holder, part);
  return { name, holder, object: undefined };
}

/** The function or method that is replaced. */
export function originalOf(program: Program, { name, holder }: Patched): ModuleNode | undefined {
  if (holder?.kind === "module") return definitionOf(program.attribute(holder, name));
  const owner = definitionOf(holder);
  return owner?.node.type === "class_definition"
    ? definitionAt(membersOf(lineageOf(program, owner)).get(name))
    : undefined;
}
