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

/** Like `findAll`, but does not look inside expressions, functions or classes. */
export function findInStatements<Found extends ts.Node>(root: ts.Node, is: (node: ts.Node) => node is Found): Found[] {
  const found: Found[] = [];
  walk(root, (node) => {
    if (is(node)) found.push(node);
    return !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node);
  });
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
  return findInStatements(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? []);
}

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Whether a declaration defines a function or a class, directly or as the value of a variable. */
export function definesFunctionOrClass(node: ts.Node): boolean {
  const value = ts.isVariableDeclaration(node) && node.initializer ? unwrap(node.initializer) : node;
  return isFunction(value) || ts.isClassLike(value);
}

/** Whether the node is the only variable that its statement declares. */
export function isOnlyDeclarator(node: ts.Node): node is ts.VariableDeclaration {
  return ts.isVariableDeclarationList(node.parent) && node.parent.declarations.length === 1;
}

/** The assignment, if that is all that the statement does. */
export function assignmentIn(statement: ts.Node): ts.BinaryExpression | undefined {
  return ts.isExpressionStatement(statement) && isAssignment(statement.expression) ? statement.expression : undefined;
}

/** The declarators of a variable statement. Any other statement is returned as it is. */
export function declarationsOf(statement: ts.Statement): readonly ts.Node[] {
  return ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
}
