import { membersOf } from "../resolve/classes.js";
import type { Module, ModuleNode, Program } from "../resolve/program.js";
import { decoratorsOf } from "../syntax/definitions.js";
import { assignedValue, itemsOf } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import type { PythonTest } from "./cases.js";

export interface Mark extends ModuleNode {
  /** `slow` for `pytest.mark.slow`. */
  readonly name: string;
  /** The call that gives it arguments, if there is one. */
  readonly call: Node | undefined;
}

/** The expressions in a module's `pytestmark`. */
export function moduleMarkExpressions(program: Program, module: Module): ModuleNode[] {
  const target = program.member(module, "pytestmark");
  return target?.kind === "symbol" ? assignedItems({ module: target.module, node: target.binding }) : [];
}

/** A test's decorators and marks in the order in which pytest applies them: its own, its classes', its module's. */
export function decorationsOf(program: Program, test: PythonTest): ModuleNode[] {
  const onDefinition = ({ module, node }: ModuleNode) =>
    decoratorsOf(node)
      .map((decorator) => ({ module, node: decorator }))
      .reverse();
  const onClasses = test.classes
    .toReversed()
    .flatMap(({ classes }) => classes)
    .flatMap((owner) => [...assignedItems(membersOf({ classes: [owner] }).get("pytestmark")), ...onDefinition(owner)]);
  const own = test.code.node.type === "function_definition" ? onDefinition(test.code) : [];
  return [...own, ...onClasses, ...moduleMarkExpressions(program, test.module)];
}

export function marksOf(program: Program, test: PythonTest): Mark[] {
  return decorationsOf(program, test).flatMap((decoration) => asMark(program, decoration) ?? []);
}

/** The mark that an expression evaluates to, also through a variable such as `needs_db = pytest.mark.skipif(…)`. */
export function asMark(program: Program, { module, node }: ModuleNode, depth = 0): Mark | undefined {
  const call = node.type === "call" ? node : undefined;
  const target = program.resolve(module, call ? child(call, "function") : node);
  if (target?.kind === "external") {
    const name = /^pytest\.mark\.(\w+)/.exec(target.name)?.[1];
    return name ? { module, node, name, call } : undefined;
  }
  const value = target?.kind === "symbol" && depth < 5 ? assignedValue(target.binding) : undefined;
  const mark = target?.kind === "symbol" && value && asMark(program, { module: target.module, node: value }, depth + 1);
  return mark && call ? { ...mark, module, node, call } : mark || undefined;
}

function assignedItems(binding: ModuleNode | undefined): ModuleNode[] {
  const value = assignedValue(binding?.node);
  return binding && value ? itemsOf(value).map((node) => ({ module: binding.module, node })) : [];
}
