import { groupBy, memoize, onlyItem } from "../../../engine/collections.js";
import type { Snippet, SourceLocation } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import type { ModuleNode } from "../resolve/program.js";
import { assignedValue, calleeName, unparenthesized } from "../syntax/expressions.js";
import { bindingsOf, child, enclosing, isGlobal, type Node, walk } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";

export function locationOf({ module, node }: ModuleNode): SourceLocation {
  return { path: module.path, line: module.source.lineAt(node.start) };
}

export function quoteOf(at: ModuleNode, text = excerpt(textOf(at.module.source, at.node))): Snippet {
  return { ...locationOf(at), text };
}

/** The code without its layout. Equal for expressions that are written the same way, after `rename` of each identifier. */
export function spellingOf(expression: Node, rename = (name: Node) => name.text): string {
  const node = unparenthesized(expression);
  if (node.type === "identifier") return rename(node);
  if (node.type === "string_start" || node.type === "string_end") return node.text.replace(/['"]+/, "'");
  return node.text || `${node.type}(${node.children.map((part) => spellingOf(part, rename)).join(" ")})`;
}

const nodesByType = memoize((root: Node) => {
  const nodes: Node[] = [];
  walk(root, (node) => void nodes.push(node));
  return groupBy(nodes, ({ type }) => type);
}, new WeakMap());

/** Like `descendants`, but many rules ask about the same function, so it is only walked once. */
export function nodesIn(root: Node, type: string): readonly Node[] {
  return nodesByType(root).get(type) ?? [];
}

/** Whether the code calls a function or a method whose name matches. */
export function hasCallTo(root: Node, name: RegExp): boolean {
  return nodesIn(root, "call").some((call) => name.test(calleeName(call)));
}

/** The one place that gives a local variable its value. */
export function onlyBinding(name: Node): Node | undefined {
  return isGlobal(name) ? undefined : onlyItem(bindingsOf(name));
}

export function isParameter(name: Node): boolean {
  return !!bindingsOf(name)[0]?.parent?.type.includes("parameter");
}

/** A name that can be changed freely. That of a parameter selects a fixture, and that of a definition can show in a result. */
export function isLocalVariable(name: Node): boolean {
  const [binding] = isGlobal(name) || name.scope?.kind === "class" ? [] : bindingsOf(name);
  return !!binding && !/parameter|_definition|dotted_name/.test(binding.parent?.type ?? "");
}

/** Skips parentheses, and follows local variables that are assigned once to their value. */
export function behind(expression: Node): Node {
  const node = unparenthesized(expression);
  const value = assignedValue(onlyBinding(node));
  return value && value.end <= node.start ? behind(value) : node;
}

/** The expression, and every expression that flows into it through local variables that are assigned once. */
export function inputsOf(expression: Node): Node[] {
  const found = new Set([expression]);
  for (const node of found) {
    for (const name of nodesIn(node, "identifier")) {
      const binding = onlyBinding(name);
      const value = binding && child(enclosing(binding, "assignment"), "right");
      if (value && value.end <= name.start) found.add(value);
    }
  }
  return [...found];
}

/** The `a` of `a.b[c].d()`. */
export function headOf(node: Node): Node {
  const [first] = node.children;
  return first && /^(attribute|subscript|call|parenthesized_expression)$/.test(node.type) ? headOf(first) : node;
}

/** The `a` of `a.b(…)`. */
export function receiverOf(call: Node): Node | undefined {
  return child(child(call, "function"), "object");
}

/** The `a` of `await a`. The keyword is a node of the same type. */
export function awaited(node: Node): Node | undefined {
  return node.type === "await" ? node.children[1] : undefined;
}

/** A number, a plain string, `True`, `False` or `None`. */
export function isScalar(expression: Node): boolean {
  const node = unparenthesized(expression);
  if (node.type === "unary_operator") return node.children.slice(1).every(isScalar);
  if (node.type === "string") return node.children.every(({ type }) => type !== "interpolation");
  return /^(integer|float|true|false|none)$/.test(node.type);
}

/** A scalar, or a list, tuple, set or dict of literals. */
export function isLiteral(expression: Node): boolean {
  const node = unparenthesized(expression);
  return /^(list|tuple|set|dictionary|pair)$/.test(node.type) ? node.children.every(isLiteral) : isScalar(node);
}

/** A literal in the form of `Operand.value`. Undefined for any other expression. */
export function literalText(expression: Node | undefined): string | undefined {
  const node = expression && unparenthesized(expression);
  if (!node || !isLiteral(node)) return undefined;
  if (node.type === "unary_operator") return node.children.map((part) => spellingOf(part)).join("");
  return node.type === "none" ? "null" : node.type === "true" || node.type === "false" ? node.type : spellingOf(node);
}
