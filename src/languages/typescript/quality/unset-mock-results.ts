import { ts } from "ts-morph";
import { onlyItem } from "../../../engine/collections.js";
import type { AwaitedMock } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import type { OutlineItem } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { calleeOf, memberOf, type ScriptValue, UNKNOWN, valueAt } from "../resolve/values.js";
import { findAll, isAccess, isAssignment, isFunction, keyOf, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { bindingOf, referencesTo } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { expectationAt } from "./matchers.js";
import { mockCreatedBy, stubCallsOf } from "./mock-functions.js";
import { callsIn, followConstants, locationOf, receiverOf, snippetOf } from "./syntax-queries.js";

type Call = ts.CallExpression | ts.NewExpression;

/** Bare mocks whose awaited result is used as a condition, in the test or in a function that it passes them to. */
export function awaitedMocksIn(code: Codebase, { node: test }: OutlineItem): AwaitedMock[] {
  const { ast, text } = sourceOf(test);
  if (!/\bfn\b/.test(text)) return [];
  const unset = (value: ScriptValue) => {
    const creation = mockCreatedBy(value);
    const isBare = creation?.arguments.length === 0 && creation.getSourceFile() === ast;
    return isBare && stubCallsOf(code, creation, ast).length === 0 ? creation : undefined;
  };
  const own = awaitedConditions(code, test).flatMap(({ expression }): AwaitedMock | [] =>
    unset(valueAt(code, expression)) ? { ...snippetOf(expression), problem: "unset" } : [],
  );
  const passedOn = callsIn(test).flatMap((call) => {
    const callee = calleeOf(code, call.expression);
    if (callee.kind !== "function" || code.isTestSide(sourceOf(callee.node).path) || isExpectedToThrow(call)) return [];
    return awaitedConditions(code, callee.node).flatMap(({ expression }): AwaitedMock | [] => {
      const creation = isSureToRun(expression, callee.node) && unset(valueIn(code, expression, callee.node, call));
      if (!creation) return [];
      return {
        ...snippetOf(creation, excerpt(expression.getText())),
        problem: "unset",
        origin: locationOf(expression),
      };
    });
  });
  return [...own, ...passedOn];
}

/** What `guard.allows` or `this.guard.allows` refers to in this call of the function. */
function valueIn(
  code: Codebase,
  expression: ts.Node,
  callee: ts.SignatureDeclaration,
  call: ts.CallExpression,
): ScriptValue {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return argumentFor(code, callee, node.text, call);
  if (!isAccess(node)) return UNKNOWN;
  if (node.expression.kind !== ts.SyntaxKind.ThisKeyword) {
    return memberOf(code, valueIn(code, node.expression, callee, call), memberName(node));
  }
  const receiver = receiverOf(call);
  const instance = receiver && constructionOf(receiver);
  const initializer = ts.isClassLike(callee.parent) && callee.parent.members.find(ts.isConstructorDeclaration);
  return instance && initializer ? argumentFor(code, initializer, memberName(node), instance) : UNKNOWN;
}

function argumentFor(
  code: Codebase,
  callee: ts.SignatureDeclaration,
  name: string | undefined,
  call: Call,
): ScriptValue {
  const given = call.arguments?.[callee.parameters.findIndex((parameter) => keyOf(parameter.name) === name)];
  return given ? valueAt(code, given) : UNKNOWN;
}

function constructionOf(receiver: ts.Node): ts.NewExpression | undefined {
  const binding = ts.isIdentifier(receiver) ? bindingOf(receiver) : undefined;
  const assigned = (binding ? referencesTo(binding) : []).flatMap(({ parent }) =>
    isAssignment(parent) ? parent.right : [],
  );
  const only = assigned.length > 0 ? onlyItem(assigned) : followConstants(receiver);
  return only && ts.isNewExpression(only) ? only : undefined;
}

function isExpectedToThrow(call: ts.CallExpression): boolean {
  const statement = ts.findAncestor(call, ts.isStatement) ?? call;
  return findAll(statement, isAccess).some((node) => memberName(node) === "rejects");
}

function isSureToRun(node: ts.Node, root: ts.Node): boolean {
  const isBranch = (at: ts.Node) =>
    isFunction(at) ||
    ts.isCatchClause(at) ||
    ts.isCaseBlock(at) ||
    (ts.isIfStatement(at.parent) && at.parent.expression !== at);
  // A `return` under `if (!order)` only rejects bad input.
  const rejectsInput = (exit: ts.Node) =>
    ts.findAncestor(exit, ts.isIfStatement)?.expression.getFirstToken()?.kind === ts.SyntaxKind.ExclamationToken;
  const exits = findAll(root, ts.isReturnStatement).filter(({ end }) => end <= node.pos);
  return ts.findAncestor(node, (at) => at === root || isBranch(at)) === root && exits.every(rejectsInput);
}

function awaitedConditions(code: Codebase, root: ts.Node): ts.CallExpression[] {
  const calls = findAll(root, ts.isAwaitExpression).map(unwrap).filter(ts.isCallExpression);
  return calls.filter((call) => isUsedAsCondition(code, call));
}

/** Whether a condition or an assertion tests the truth of the value, directly or through a constant. */
function isUsedAsCondition(code: Codebase, value: ts.Node): boolean {
  const node = wrapped(value);
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) return true;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  if (ts.isCallExpression(parent)) return /^toBe(Truthy|Falsy)$/.test(expectationAt(code, parent)?.matcher ?? "");
  const binding = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name) ? bindingOf(parent.name) : undefined;
  return !!binding && referencesTo(binding).some((use) => use.pos >= parent.end && isUsedAsCondition(code, use));
}
