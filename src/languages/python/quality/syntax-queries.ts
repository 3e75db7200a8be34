import { groupBy, memoize } from "../../../engine/collections.js";
import type { Snippet, SourceLocation } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import type { ModuleNode } from "../resolve/program.js";
import { calleeName, unparenthesized } from "../syntax/expressions.js";
import { child, type Node, walk } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";

export function locationOf({ module, node }: ModuleNode): SourceLocation {
  return { path: module.path, line: module.source.lineAt(node.start) };
}

export function snippetOf(at: ModuleNode, text = excerpt(textOf(at.module.source, at.node))): Snippet {
  return { ...locationOf(at), text };
}

/** The code without its layout. Equal for expressions that are written the same way, after `rename` of each identifier. */
export function normalizedCode(expression: Node, rename = (name: Node) => name.text): string {
  const node = unparenthesized(expression);
  if (node.type === "identifier") return rename(node);
  if (node.type === "string_start" || node.type === "string_end") return node.text.replace(/['"]+/, "'");
  return node.text || `${node.type}(${node.children.map((part) => normalizedCode(part, rename)).join(" ")})`;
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
  if (node.type === "unary_operator") return node.children.map((part) => normalizedCode(part)).join("");
  return node.type === "none"
    ? "null"
    : node.type === "true" || node.type === "false"
      ? node.type
      : normalizedCode(node);
}

/** The `b` of `a.b`; empty for anything else. */
export function attributeName(node: Node | undefined): string {
  return child(node, "attribute")?.text ?? "";
}
