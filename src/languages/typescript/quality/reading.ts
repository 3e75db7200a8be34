import { ts } from "ts-morph";
import type { Snippet, SourceLocation } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import { findAll, isAccess, unwrap } from "../syntax/nodes.js";
import { constantBehind } from "../syntax/scopes.js";
import { lineOf, perNode, sourceOf } from "../syntax/source.js";

export function placeOf(node: ts.Node): SourceLocation {
  return { path: sourceOf(node).path, line: lineOf(node) };
}

export function quoteOf(node: ts.Node, text = excerpt(node.getText())): Snippet {
  return { ...placeOf(node), text };
}

export const callsIn = perNode((root: ts.Node): readonly ts.CallExpression[] => findAll(root, ts.isCallExpression));

/** The `a` of `a.b(…)`. */
export function receiverOf({ expression }: ts.CallExpression): ts.Node | undefined {
  return isAccess(expression) ? unwrap(expression.expression) : undefined;
}

/** The expression behind any wrappers and constants. */
export function behind(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  const value = constantBehind(node);
  const isOwn = value && ts.isIdentifier((value.parent as ts.VariableDeclaration).name) && value.end <= node.pos;
  return isOwn ? behind(value) : node;
}

/** The code without its layout and its kind of quotes, to tell whether two expressions are spelled alike. */
export function spellingOf(node: ts.Node): string {
  const bare = unwrap(node);
  return ts.isStringLiteralLike(bare) ? JSON.stringify(bare.text) : bare.getText().replace(/\s*\n\s*/g, "");
}

/** A number, a plain string, a boolean or `null`. */
export function isScalar(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node)) return isScalar(node.operand);
  const { TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  return (
    ts.isStringLiteralLike(node) ||
    ts.isNumericLiteral(node) ||
    [TrueKeyword, FalseKeyword, NullKeyword].includes(node.kind)
  );
}

/** A scalar, or an array or object that holds only such. */
export function isLiteral(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isLiteral);
  if (!ts.isObjectLiteralExpression(node)) return isScalar(node);
  return node.properties.every((property) => ts.isPropertyAssignment(property) && isLiteral(property.initializer));
}
