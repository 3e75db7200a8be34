import { ts } from "ts-morph";
import type { Assertion } from "../../../engine/facts/quality.js";
import { callbackOf, type OutlineItem } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { calleeOf } from "../resolve/values.js";
import { findAll, isAccess, isFunction, memberName, unwrap } from "../syntax/nodes.js";
import { bindingOf } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { expectationAt } from "./matchers.js";
import { conditionReader } from "./operands.js";
import { calleeName, callsIn, snippetOf } from "./syntax-queries.js";

const CALL_MATCHER = /^(toHaveBeen\w*Called|toBeCalled|(last|nth)CalledWith|called|callCount)/;
const CALL_RECORD = /^(calls|lastCall|invocationCallOrder)$/;
/** Testing Library's queries throw if they find nothing. */
const ASSERTING = /^(assert|expect(?!$)|verify|check[A-Z]|fail$|unreachable$|(get|find)(All)?By[A-Z])/;

export function assertionsIn(code: Codebase, { node: test, call }: OutlineItem): Assertion[] {
  const callback = call && callbackOf(call);
  const body = callback?.body ?? test;
  const readCondition = conditionReader(code, test, body);
  const opaque = (node: ts.Node): Assertion => ({ ...snippetOf(node), kind: "value", conditions: [] });
  const isOwn = (node: ts.Node) => ts.findAncestor(node, isFunction) === callback;
  const thrown = findAll(body, ts.isThrowStatement).filter(isOwn);
  const asserted = callsIn(test).flatMap((node): Assertion | [] => {
    const expectation = expectationAt(code, node);
    if (!expectation) return mayAssert(code, node) ? opaque(node) : [];
    const kind = CALL_MATCHER.test(expectation.matcher) || readsCalls(expectation.subject) ? "call" : "value";
    return { ...snippetOf(expectation.node), kind, conditions: [readCondition(expectation)] };
  });
  return [...asserted, ...thrown.map(opaque)];
}

/** Also through variables. Calling a recorded argument, such as a listener, does not count: it runs the project's code. */
function readsCalls(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isCallExpression(node) && memberName(node.expression) === undefined) return false;
  const isRecord = (access: ts.AccessExpression) =>
    CALL_RECORD.test(memberName(access) ?? "") && memberName(unwrap(access.expression)) === "mock";
  if (findAll(node, isAccess).some(isRecord)) return true;
  const isPartOfValue = isAccess(node) || ts.isCallExpression(node) || ts.isTypeOfExpression(node);
  if (!ts.isIdentifier(node)) return isPartOfValue && readsCalls(node.expression);
  const holder = ts.findAncestor(bindingOf(node)?.declaration, (at) =>
    ts.isStatement(at) || isFunction(at) ? "quit" : ts.isVariableDeclaration(at),
  );
  const value = holder && ts.isVariableDeclaration(holder) ? holder.initializer : undefined;
  return !!value && value.end <= node.pos && readsCalls(value);
}

/** True for an assertion function, and for a helper that contains an assertion. */
function mayAssert(code: Codebase, call: ts.CallExpression): boolean {
  const name = calleeName(call);
  const callee = calleeOf(code, call.expression);
  if (callee.kind !== "function")
    return ASSERTING.test(name) || (name === "expect" && !ts.isIdentifier(call.expression));
  const asserts = (inner: ts.CallExpression) =>
    findAll(inner.expression, ts.isIdentifier).some(({ text }) => /^(expect|assert)/.test(text));
  return code.isTestSide(sourceOf(callee.node).path) && (ASSERTING.test(name) || callsIn(callee.node).some(asserts));
}
