import { ts } from "ts-morph";
import { lazy } from "../../../engine/collections.js";
import type { Assertion } from "../../../engine/facts/quality.js";
import { callbackOf, type Piece } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { calleeOf } from "../resolve/values.js";
import { findAll, isFunction, memberName, unwrap } from "../syntax/nodes.js";
import { bindingOf } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { type Claim, claimAt } from "./claims.js";
import { callsIn, quoteOf } from "./reading.js";
import { repeatedDefault, triesOnlyStandardLibrary } from "./repeats.js";
import { futilityOf } from "./tautology.js";

const CALL_MATCHER = /^(toHaveBeen\w*Called|toBeCalled|(last|nth)CalledWith|called|callCount)/;
const CALL_RECORD = /\.mock\??\.(calls|lastCall|invocationCallOrder)\b/;
const WEAK_MATCHER = /^toBe(Defined|InstanceOf|TypeOf)$/;
/** Testing Library's queries throw if they find nothing. */
const ASSERTING = /^(assert|expect(?!$)|verify|check[A-Z]|fail$|unreachable$|(get|find)(All)?By[A-Z])/;

export function assertionsIn(code: Codebase, { node: test, call }: Piece): Assertion[] {
  const callback = call && callbackOf(call);
  const body = callback?.body ?? test;
  const isLibraryTest = lazy(() => triesOnlyStandardLibrary(body));
  const isOwn = (node: ts.Node) => ts.findAncestor(node, isFunction) === callback;
  const thrown = findAll(body, ts.isThrowStatement).filter(isOwn);
  const asserted = callsIn(test).flatMap((node): Assertion | [] => {
    const claim = claimAt(code, node);
    if (!claim) return mayAssert(code, node) ? { ...quoteOf(node), kind: "other" } : [];
    const futile = futilityOf(code, test, claim);
    const repeats = repeatedDefault(code, body, claim) ?? (isLibraryTest() ? "the standard library" : undefined);
    return { ...quoteOf(claim.node), kind: kindOf(claim), futile, repeats: futile ? undefined : repeats };
  });
  return [...asserted, ...thrown.map((node): Assertion => ({ ...quoteOf(node), kind: "other" }))];
}

function kindOf({ subject, matcher, isNegated }: Claim): Assertion["kind"] {
  if (CALL_MATCHER.test(matcher) || readsCalls(subject)) return "call";
  const isWeak = isNegated
    ? /^toBe(Null|Undefined)$/.test(matcher)
    : WEAK_MATCHER.test(matcher) || ts.isTypeOfExpression(unwrap(subject));
  return isWeak ? "weak" : "other";
}

/** Also through variables. To call what was recorded, such as a listener, is to run the project's code. */
function readsCalls(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isCallExpression(node) && memberName(node.expression) === undefined) return false;
  if (CALL_RECORD.test(node.getText())) return true;
  if (!ts.isIdentifier(node)) return "expression" in node && readsCalls(node.expression as ts.Node);
  const holder = ts.findAncestor(bindingOf(node)?.declaration, (at) =>
    ts.isStatement(at) || isFunction(at) ? "quit" : ts.isVariableDeclaration(at),
  );
  const value = holder && ts.isVariableDeclaration(holder) ? holder.initializer : undefined;
  return !!value && value.end <= node.pos && readsCalls(value);
}

/** By its name, or because it is a helper with an assertion in it. */
function mayAssert(code: Codebase, { expression }: ts.CallExpression): boolean {
  const name = memberName(expression) ?? (ts.isIdentifier(expression) ? expression.text : "");
  const callee = calleeOf(code, expression);
  if (callee.kind !== "function") return ASSERTING.test(name) || (name === "expect" && !ts.isIdentifier(expression));
  return (
    code.isTestSide(sourceOf(callee.node).path) &&
    (ASSERTING.test(name) || /\b(expect|assert)\w*[.(<]/.test(callee.node.getText()))
  );
}
