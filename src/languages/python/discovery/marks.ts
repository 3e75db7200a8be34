import { membersOf } from "../resolve/classes.js";
import { bindingOf, type Module, type ModuleNode, type PythonProgram, valueAt } from "../resolve/program.js";
import { decoratorsOf } from "../syntax/definitions.js";
import {
  itemsOf,
  keywordArgument,
  positionalArguments,
  stringValue,
  unparenthesized,
  withoutCall,
} from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { PythonTest } from "./cases.js";

export interface Mark extends ModuleNode {
  /** `slow` for `pytest.mark.slow`. */
  readonly name: string;
  /** The call that gives it arguments, if there is one. */
  readonly call: Node | undefined;
}

/** The expressions in a module's `pytestmark`. */
export function moduleMarkExpressions(program: PythonProgram, module: Module): ModuleNode[] {
  return assignedItems(bindingOf(program.member(module, "pytestmark")));
}

/** A test's decorators and marks in the order in which pytest applies them: its own, its classes', its module's. */
export function decorationsOf(program: PythonProgram, test: PythonTest): ModuleNode[] {
  const onDefinition = ({ module, node: definition }: ModuleNode) =>
    decoratorsOf(definition)
      .reverse()
      .map((node) => ({ module, node }));
  const onClasses = test.classes
    .toReversed()
    .flatMap(({ classes }) => classes)
    .flatMap((owner) => [...assignedItems(membersOf({ classes: [owner] }).get("pytestmark")), ...onDefinition(owner)]);
  const own = test.code.node.type === "function_definition" ? onDefinition(test.code) : [];
  return [...own, ...onClasses, ...moduleMarkExpressions(program, test.module)];
}

export function marksOf(program: PythonProgram, test: PythonTest): Mark[] {
  return decorationsOf(program, test).flatMap((decoration) => asMark(program, decoration) ?? []);
}

/** The mark that an expression evaluates to, also through a variable such as `needs_db = pytest.mark.skipif(…)`. */
export function asMark(program: PythonProgram, { module, node }: ModuleNode, depth = 0): Mark | undefined {
  const call = node.type === "call" ? node : undefined;
  const name = /^pytest\.mark\.(\w+)/.exec(program.externalName(module, withoutCall(node)))?.[1];
  if (name) return { module, node, name, call };
  const value = depth < 5 ? program.value(module, withoutCall(node)) : undefined;
  const mark = value && asMark(program, value, depth + 1);
  return mark && call ? { ...mark, module, node, call } : mark;
}

function assignedItems(binding: ModuleNode | undefined): ModuleNode[] {
  const value = valueAt(binding);
  return value ? itemsOf(value.node).map((node) => ({ ...value, node })) : [];
}

/** A name that `pytest.mark.parametrize` fills. */
export interface ParametrizedName {
  /**
   * `direct`: the value replaces any fixture of that name. `indirect`: that fixture gets it as `request.param`.
   * `unknown`: the argument `indirect` is not a literal, so it can be either.
   */
  readonly mode: "direct" | "indirect" | "unknown";
  /** The argument `argvalues`. */
  readonly rows: ModuleNode | undefined;
  /** Its index in each row. Undefined if the whole row is its value. */
  readonly column: number | undefined;
}

export function parametrizedNames(marks: readonly Mark[]): Map<string, ParametrizedName> {
  const found = new Map<string, ParametrizedName>();
  for (const { module, call } of marks.filter(({ name }) => name === "parametrize")) {
    const [argnames, rows, indirect] = parametrizeArguments(call);
    const text = stringValue(argnames);
    const names = text?.split(/\\n|[\s,]/).filter(Boolean) ?? (argnames ? itemsOf(argnames).map(stringValue) : []);
    const isWholeRow = text !== undefined && names.length === 1;
    for (const [index, name] of names.entries()) {
      if (name === undefined) continue;
      const column = isWholeRow ? undefined : index;
      found.set(name, { mode: modeOf(name, indirect), rows: rows && { module, node: rows }, column });
    }
  }
  return found;
}

/** Whether it is a `parametrize` that may pass values to fixtures whose names are not written out. */
export function hidesIndirectNames({ name, call }: Mark): boolean {
  const [argnames, , indirect] = name === "parametrize" ? parametrizeArguments(call) : [];
  return !!argnames && !!indirect && itemsOf(argnames).map(stringValue).includes(undefined);
}

function parametrizeArguments(call: Node | undefined): (Node | undefined)[] {
  return ["argnames", "argvalues", "indirect"].map(
    (keyword, index) => keywordArgument(call, keyword) ?? positionalArguments(call)[index],
  );
}

function modeOf(name: string, indirect: Node | undefined): ParametrizedName["mode"] {
  const type = indirect && unparenthesized(indirect).type;
  if (!indirect || type === "false") return "direct";
  const listed = itemsOf(indirect).map(stringValue);
  if (type === "true" || listed.includes(name)) return "indirect";
  return listed.includes(undefined) ? "unknown" : "direct";
}
