import type { Span } from "../../../engine/tree/edits.js";

/** A node of tree-sitter's Python grammar as plain data. Comments and most punctuation are left out. */
export interface Node extends Span {
  readonly type: string;
  /** Its role in its parent, such as `name` or `body`. */
  readonly field: string | undefined;
  readonly parent: Node | undefined;
  readonly children: readonly Node[];
  /** The source of a node without children; otherwise empty. */
  readonly text: string;
  /** For a variable's identifier, the scope of that variable. Built-ins have the module's scope. */
  scope: Scope | undefined;
  /** For a variable's identifier, whether it assigns or deletes the variable. */
  binds: boolean;
}

export interface Scope {
  readonly kind: "module" | "class" | "function" | "comprehension";
  readonly node: Node;
  readonly parent: Scope | undefined;
  /** The identifiers that bind each variable, in source order. */
  readonly bindings: Map<string, Node[]>;
}

export function child(node: Node | undefined, field: string): Node | undefined {
  if (node) for (const candidate of node.children) if (candidate.field === field) return candidate;
  return undefined;
}

export function childrenOf(node: Node | undefined, field: string): Node[] {
  return node?.children.filter((candidate) => candidate.field === field) ?? [];
}

/** Visits the node and its descendants in source order. Return false from `visit` to skip a node's descendants. */
export function walk(node: Node, visit: (node: Node) => unknown): void {
  if (visit(node) !== false) for (const below of node.children) walk(below, visit);
}

export function descendants(node: Node, type: string): Node[] {
  const found: Node[] = [];
  walk(node, (candidate) => {
    if (candidate.type === type) found.push(candidate);
  });
  return found;
}

/** The nearest node above `node` of one of these types. */
export function enclosing(node: Node, ...types: readonly string[]): Node | undefined {
  let above = node.parent;
  while (above && !types.includes(above.type)) above = above.parent;
  return above;
}

/** The top-level statement that contains the node. */
export function topStatement(node: Node): Node {
  let top = node;
  while (top.parent?.parent) top = top.parent;
  return top;
}

export function isGlobal(node: Node): boolean {
  return node.scope?.kind === "module";
}

/** Whether the node runs when its module is imported, rather than when some function is called. */
export function runsAtImport(node: Node): boolean {
  for (let at = node; at.parent; at = at.parent) {
    if (at.field === "body" && (at.parent.type === "function_definition" || at.parent.type === "lambda")) return false;
  }
  return true;
}

/** The identifiers that bind this variable, in source order. */
export function bindingsOf(name: Node): readonly Node[] {
  return name.scope?.bindings.get(name.text) ?? [];
}
