import { ts } from "ts-morph";
import type { Snippet, SourceLocation } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import { findAll, isAccess, memberName, unwrap } from "../syntax/nodes.js";
import { constInitializerOf } from "../syntax/scopes.js";
import { lineOf, perNode, sourceOf } from "../syntax/source.js";

export function locationOf(node: ts.Node): SourceLocation {
  return { path: sourceOf(node).path, line: lineOf(node) };
}

export function snippetOf(node: ts.Node, text = excerpt(node.getText())): Snippet {
  return { ...locationOf(node), text };
}

export const callsIn = perNode((root: ts.Node): readonly ts.CallExpression[] => findAll(root, ts.isCallExpression));

/** The `b` of `a.b(…)` or `b(…)`. Empty for any other call. */
export function calleeName({ expression }: ts.CallExpression): string {
  return memberName(expression) ?? (ts.isIdentifier(expression) ? expression.text : "");
}

/** The `a` of `a.b(…)`. */
export function receiverOf({ expression }: ts.CallExpression): ts.Node | undefined {
  return isAccess(expression) ? unwrap(expression.expression) : undefined;
}

/** Skips parentheses, casts and `await`, and follows constants to their value. */
export function followConstants(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  const value = constInitializerOf(node);
  const isOwn = value && ts.isIdentifier((value.parent as ts.VariableDeclaration).name) && value.end <= node.pos;
  return isOwn ? followConstants(value) : node;
}

/** The code without its layout, comments and style of quotes. Equal for expressions that are written the same way. */
export function normalizedCode(expression: ts.Node): string {
  const node = unwrap(expression);
  if (ts.isStringLiteralLike(node)) return JSON.stringify(node.text);
  const parts: string[] = [];
  ts.forEachChild(node, (part) => void parts.push(normalizedCode(part)));
  if (ts.isPropertyAccessExpression(node)) return parts.join(".");
  if (ts.isPrefixUnaryExpression(node)) return `${ts.tokenToString(node.operator)}${parts}`;
  return ts.isToken(node) ? node.getText() : `${node.kind}(${parts})`;
}

/** A number, a plain string, a boolean or `null`. */
export function isScalar(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node)) return isScalar(node.operand);
  if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return true;
  const { TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  return [TrueKeyword, FalseKeyword, NullKeyword].includes(node.kind);
}

/** A scalar, or an array or object of literals. */
function isLiteral(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isLiteral);
  if (!ts.isObjectLiteralExpression(node)) return isScalar(node);
  return node.properties.every((property) => ts.isPropertyAssignment(property) && isLiteral(property.initializer));
}

/** A literal in the form of `Operand.value`. Undefined for any other expression. */
export function literalText(node: ts.Node | undefined): string | undefined {
  return node && isLiteral(node) ? normalizedCode(node) : undefined;
}

/** A class's members, with the constructor's parameters in place of the constructor, because they can declare fields. */
export function membersOf({ members }: ts.ClassLikeDeclaration): ts.NamedDeclaration[] {
  return members.flatMap<ts.NamedDeclaration>((member) =>
    ts.isConstructorDeclaration(member) ? member.parameters : member,
  );
}
