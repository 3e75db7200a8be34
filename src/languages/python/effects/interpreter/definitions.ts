import { memoize } from "../../../../engine/collections.js";
import { contains } from "../../../../engine/tree/edits.js";
import { decoratorsOf, nameOfDefinition, parametersOf } from "../../syntax/definitions.js";
import { dottedParts } from "../../syntax/expressions.js";
import { enclosing, type Node, walk } from "../../syntax/node.js";
import type { StackFrame } from "./frame.js";
import type { FunctionValue, PyValue } from "./value.js";

// What the interpreter reads off a `def` or a lambda, once for each.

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

/** What its decorators make of a function. Their last names decide, since libraries have their own `cached_property`. */
export function roleOf(definition: Node): Role | undefined {
  return definition.parent?.type === "decorated_definition" ? roleByDecorators(definition) : undefined;
}

export const parametersIn = memoize(parametersOf, new WeakMap());

/** A nested function or a lambda, with the variables around it as they are now. */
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

/** The functions that it defines, and neither calls nor returns. */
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
