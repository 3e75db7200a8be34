import { ts } from "ts-morph";
import type { Span } from "../../../engine/tree/edits.js";

export type FunctionNode = ts.FunctionLikeDeclaration;

/** Visits `root` and its descendants in source order. Return `false` to skip a node's children. */
export function walk(root: ts.Node, visit: (node: ts.Node) => unknown): void {
  const enter = (node: ts.Node): void => {
    if (visit(node) !== false) ts.forEachChild(node, enter);
  };
  enter(root);
}

export function findAll<Found extends ts.Node>(root: ts.Node, is: (node: ts.Node) => node is Found): Found[] {
  const found: Found[] = [];
  walk(root, (node) => void (is(node) && found.push(node)));
  return found;
}

export function isInside(node: ts.Node, outer: ts.Node): boolean {
  return outer.pos <= node.pos && node.end <= outer.end && node.getSourceFile() === outer.getSourceFile();
}

export function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

type Wrapper =
  | ts.ParenthesizedExpression
  | ts.AssertionExpression
  | ts.SatisfiesExpression
  | ts.NonNullExpression
  | ts.AwaitExpression;

function isWrapper(node: ts.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isAwaitExpression(node)
  );
}

/** The expression inside any parentheses, type assertions and `await`. */
export function unwrap(node: ts.Node): ts.Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The expression with the parentheses, type assertions and `await` around it. */
export function wrapped(node: ts.Node): ts.Node {
  return isWrapper(node.parent) ? wrapped(node.parent) : node;
}

export function isFunction(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isAccess(node: ts.Node): node is ts.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function stringOf(node: ts.Node | undefined): string | undefined {
  const inner = node && unwrap(node);
  return inner && ts.isStringLiteralLike(inner) ? inner.text : undefined;
}

/** The name of a property as it is declared, unless it is computed. */
export function keyOf(name: ts.Node | undefined): string | undefined {
  if (!name) return undefined;
  if (ts.isComputedPropertyName(name)) return stringOf(name.expression);
  return ts.isMemberName(name) || ts.isLiteralExpression(name) ? name.text : undefined;
}

/** The `a` of `{ a }` or `{ a: b }` in a destructuring pattern. */
export function destructuredKey({ parent, dotDotDotToken, propertyName, name }: ts.BindingElement): string | undefined {
  return ts.isObjectBindingPattern(parent) && !dotDotDotToken ? keyOf(propertyName ?? name) : undefined;
}

/** Whether the code below `root` calls a method with one of these names. */
export function callsMethod(root: ts.Node, ...names: readonly string[]): boolean {
  return findAll(root, ts.isCallExpression).some(({ expression }) => names.includes(memberName(expression) ?? ""));
}

/** The arguments of a call or a `new`. Any other node has none. */
export function argumentsOf(node: ts.Node): readonly ts.Expression[] {
  return (ts.isCallExpression(node) || ts.isNewExpression(node) ? node.arguments : undefined) ?? [];
}

/** The `b` of `a.b` or `a["b"]`. */
export function memberName(node: ts.Node): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isElementAccessExpression(node) ? stringOf(node.argumentExpression) : undefined;
}

/** The `a` of `a.b[c].d`. */
export function rootOf(node: ts.Node): ts.Node {
  const inner = unwrap(node);
  return isAccess(inner) ? rootOf(inner.expression) : inner;
}

/** The `a.b[c].d` of `a`. */
export function accessChain(node: ts.Node): ts.Node {
  const outer = wrapped(node);
  return isAccess(outer.parent) && outer.parent.expression === outer ? accessChain(outer.parent) : outer;
}

/** What a function can return. */
export function resultsOf({ body }: FunctionNode): ts.Expression[] {
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  const results: ts.Expression[] = [];
  walk(body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) results.push(node.expression);
    return !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node);
  });
  return results;
}

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** The first line of the code in backticks, shortened for a message. */
export function quoted(node: ts.Node): string {
  const [line = ""] = node.getText().replaceAll("`", "'").split("\n");
  return `\`${line.length > 60 ? `${line.slice(0, 59)}…` : line}\``;
}
