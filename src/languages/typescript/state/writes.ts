import { ts } from "ts-morph";
import { MUTATORS } from "../effects/libraries.js";
import { libraryName } from "../syntax/imports.js";
import { accessChain, isAssignment, memberName } from "../syntax/nodes.js";

const CHANGES_ARGUMENT = /^(Object\.(assign|defineProperty|defineProperties|setPrototypeOf)|Reflect\.(set|de))/;

/** Whether this use assigns to the variable or to something in it, or calls a method like `push` on it. */
export function isPlainWrite(use: ts.Node): boolean {
  const chain = accessChain(use);
  const { parent } = chain;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isCallExpression(parent)) {
    if (parent.expression === chain) return MUTATORS.test(memberName(chain) ?? "");
    return parent.arguments[0] === chain && CHANGES_ARGUMENT.test(libraryName(parent.expression) ?? "");
  }
  return ts.isDeleteExpression(parent) || isAssigned(chain);
}

/** Whether an expression is the target of an assignment, also in a pattern. */
export function isAssigned(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  return isContainer(parent) && isAssigned(parent);
}

export function isContainer(node: ts.Node): boolean {
  return (
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isShorthandPropertyAssignment(node)
  );
}
