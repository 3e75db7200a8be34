import { ts } from "ts-morph";
import type { Codebase } from "../resolve/codebase.js";
import { isFunction, memberName, resultsOf } from "../syntax/nodes.js";
import { isMatcherCall } from "./matchers.js";
import { identityOf, mockKindOf, stubCallsOf } from "./mock-functions.js";
import { calleeName, callsIn } from "./reading.js";

/** The one result that the test sets for the mock that is called here. */
export function stubbedResultOf(code: Codebase, test: ts.Node, call: ts.CallExpression): ts.Node | undefined {
  const mock = identityOf(code, call.expression);
  const stubs = stubCallsOf(code, mock, test).filter(({ end }) => end <= call.pos);
  const isCreatedHere = typeof mock !== "string" && ts.isCallExpression(mock) && callsIn(test).includes(mock);
  const [only, other] = stubs.length === 0 && isCreatedHere ? [mock] : stubs;
  const given = only && !other ? only.arguments[0] : undefined;
  if (!only || !given) return undefined;
  const isReset = callsIn(test).some(({ expression }) =>
    /^(mockRe(store|set)|re(store|set)AllMocks)$/.test(memberName(expression) ?? ""),
  );
  if (isReset || /Once|Rejected/.test(memberName(only.expression) ?? "")) return undefined;
  if (/Value$/.test(memberName(only.expression) ?? "")) return given;
  const results = isFunction(given) ? resultsOf(given) : [];
  return results.length === 1 ? results[0] : undefined;
}

/** Whether the test creates this mock, calls it itself, and runs no other code. */
export function isCalledOnlyByTest(code: Codebase, test: ts.Node, subject: ts.Node): boolean {
  const mock = identityOf(code, subject);
  const calls = callsIn(test).slice(1);
  if (typeof mock === "string" || !calls.some((call) => call === mock)) return false;
  const isDirect = (call: ts.CallExpression) => identityOf(code, call.expression) === mock;
  const isHarmless = (call: ts.CallExpression) =>
    mockKindOf(code, call) || isMatcherCall(call) || /^(expect|mock[A-Z])/.test(calleeName(call));
  return calls.some(isDirect) && calls.every((call) => isDirect(call) || isHarmless(call));
}
