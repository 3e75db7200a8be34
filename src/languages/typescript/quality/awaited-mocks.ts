import { ts } from "ts-morph";
import type { AwaitedMock } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import type { Piece } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { calleeOf, memberOf, type Value, valueAt } from "../resolve/values.js";
import { findAll, isAccess, isAssignment, isFunction, keyOf, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { bindingOf, referencesTo } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { claimAt } from "./claims.js";
import { makerOf, settingsOf } from "./doubles.js";
import { behind, callsIn, placeOf, quoteOf, receiverOf } from "./reading.js";

const UNKNOWN: Value = { kind: "unknown" };

/** Bare mocks whose awaited result decides something, in the test or in a function that it hands them to. */
export function awaitedMocksIn(code: Codebase, { node: test }: Piece): AwaitedMock[] {
  const { ast, text } = sourceOf(test);
  if (!/\.fn\b/.test(text)) return [];
  const unset = (value: Value) => {
    const maker = makerOf(value);
    const isBare = maker?.arguments.length === 0 && maker.getSourceFile() === ast;
    return isBare && settingsOf(code, maker, ast).length === 0 ? maker : undefined;
  };
  const own = decidingCalls(code, test).flatMap(({ expression }): AwaitedMock | [] =>
    unset(valueAt(code, expression)) ? { ...quoteOf(expression), fault: "unset" } : [],
  );
  const handed = callsIn(test).flatMap((call) => {
    const callee = calleeOf(code, call.expression);
    if (callee.kind !== "function" || code.isTestSide(sourceOf(callee.node).path) || isExpectedToThrow(call)) return [];
    return decidingCalls(code, callee.node).flatMap(({ expression }): AwaitedMock | [] => {
      const maker = isSureToRun(expression, callee.node) && unset(valueIn(code, expression, callee.node, call));
      return maker
        ? { ...quoteOf(maker, excerpt(expression.getText())), fault: "unset", origin: placeOf(expression) }
        : [];
    });
  });
  return [...own, ...handed];
}

/** What `guard.allows` or `this.guard.allows` stands for in this run of the function. */
function valueIn(code: Codebase, expression: ts.Node, callee: ts.SignatureDeclaration, call: ts.CallExpression): Value {
  const node = unwrap(expression);
  const argument = (
    parameters: readonly ts.ParameterDeclaration[],
    name: string | undefined,
    made: ts.CallExpression | ts.NewExpression,
  ) => {
    const given = made.arguments?.[parameters.findIndex((parameter) => keyOf(parameter.name) === name)];
    return given ? valueAt(code, given) : UNKNOWN;
  };
  if (ts.isIdentifier(node)) return argument(callee.parameters, node.text, call);
  if (!isAccess(node)) return UNKNOWN;
  if (node.expression.kind !== ts.SyntaxKind.ThisKeyword) {
    return memberOf(code, valueIn(code, node.expression, callee, call), memberName(node));
  }
  const receiver = receiverOf(call);
  const made = receiver && madeBy(receiver);
  const maker = ts.isClassLike(callee.parent) ? callee.parent.members.find(ts.isConstructorDeclaration) : undefined;
  return made && maker ? argument(maker.parameters, memberName(node), made) : UNKNOWN;
}

function madeBy(receiver: ts.Node): ts.NewExpression | undefined {
  const binding = ts.isIdentifier(receiver) ? bindingOf(receiver) : undefined;
  const assigned = (binding ? referencesTo(binding) : []).flatMap(({ parent }) =>
    isAssignment(parent) ? parent.right : [],
  );
  const [only, other] = assigned.length > 0 ? assigned : [behind(receiver)];
  return only && !other && ts.isNewExpression(only) ? only : undefined;
}

function isExpectedToThrow(call: ts.CallExpression): boolean {
  return /\.rejects\b/.test(ts.findAncestor(call, ts.isStatement)?.getText() ?? "");
}

function isSureToRun(node: ts.Node, root: ts.Node): boolean {
  const isBranch = (at: ts.Node) =>
    isFunction(at) ||
    ts.isCatchClause(at) ||
    ts.isCaseBlock(at) ||
    (ts.isIfStatement(at.parent) && at.parent.expression !== at);
  // A `return` under `if (!order)` only rejects bad input.
  const rejectsInput = (exit: ts.Node) => ts.findAncestor(exit, ts.isIfStatement)?.expression.getText().startsWith("!");
  const exits = findAll(root, ts.isReturnStatement).filter(({ end }) => end <= node.pos);
  return ts.findAncestor(node, (at) => at === root || isBranch(at)) === root && exits.every(rejectsInput);
}

function decidingCalls(code: Codebase, root: ts.Node): ts.CallExpression[] {
  const calls = findAll(root, ts.isAwaitExpression).map(unwrap).filter(ts.isCallExpression);
  return calls.filter((call) => decides(code, call));
}

/** Whether a condition or an assertion goes by the truth of the value, at once or through a constant. */
function decides(code: Codebase, value: ts.Node): boolean {
  const node = wrapped(value);
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) return true;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  if (ts.isCallExpression(parent)) return /^toBe(Truthy|Falsy)$/.test(claimAt(code, parent)?.matcher ?? "");
  const binding = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name) ? bindingOf(parent.name) : undefined;
  return !!binding && referencesTo(binding).some((use) => use.pos >= parent.end && decides(code, use));
}
