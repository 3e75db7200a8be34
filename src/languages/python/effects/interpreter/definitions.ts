import { memoize } from "../../../../engine/collections.js";
import { contains } from "../../../../engine/tree/edits.js";
import { decoratorsOf, nameOfDefinition, parametersOf } from "../../syntax/definitions.js";
import { dottedParts } from "../../syntax/expressions.js";
import { enclosing, type Node, walk } from "../../syntax/node.js";
import type { StackFrame } from "./frame.js";
import type { FunctionValue, PyValue } from "./value.js";

// Facts about a `def` or a lambda, computed once for each.

const ROLES = [
  ["static", /^staticmethod$/],
  ["class", /^classmethod$/],
  ["property", /property$/],
  ["accessor", /^(setter|deleter)$/],
  ["command", /^command$/],
  ["patched", /^(patch|object|multiple)$/],
] as const;

type Role = (typeof ROLES)[number][0];

const roleByDecorators = memoize((definition: Node) => {
  const names = decoratorsOf(definition).map(
    (node) => dottedParts(node.type === "call" ? node.children[0] : node)?.at(-1)?.text ?? "",
  );
  return ROLES.find(([, pattern]) => names.some((name) => pattern.test(name)))?.[0];
}, new WeakMap());

/** The role that decorators give to a function. Only the last name counts: many libraries have a `cached_property`. */
export function roleOf(definition: Node): Role | undefined {
  return definition.parent?.type === "decorated_definition" ? roleByDecorators(definition) : undefined;
}

export const parametersIn = memoize(parametersOf, new WeakMap());

/** A nested function or a lambda, with the current values of the outer variables that it reads. */
export function closure(frame: StackFrame, node: Node): FunctionValue {
  const captured = new Map<string, PyValue>();
  for (const name of freeVariables(node)) {
    const value = frame.variables.get(name);
    if (value) captured.set(name, value);
  }
  return { kind: "function", code: { module: frame.module, node }, captured };
}

const freeVariables = memoize((definition: Node) => {
  const names = new Set<string>();
  walk(definition, ({ scope, text, binds }) => {
    if (scope && !binds && scope.kind !== "module" && !contains(definition, scope.node)) names.add(text);
  });
  return names;
}, new WeakMap());

/** The nested functions that a function defines, but neither calls nor returns. */
export const uncalledFunctionsIn = memoize((definition: Node): Node[] => {
  const nested: Node[] = [];
  const called = new Set<string>();
  walk(definition, (node) => {
    if (node.field === "function" || node.parent?.type === "return_statement" || node.parent?.type === "yield")
      called.add(node.text);
    const isFunction = node.type === "function_definition" || (node.type === "lambda" && node.children.length > 0);
    if (isFunction && enclosing(node, "function_definition", "lambda", "class_definition") === definition)
      nested.push(node);
  });
  return nested.filter((node) => node.type === "lambda" || !called.has(nameOfDefinition(node)));
}, new WeakMap());
