import { ts } from "ts-morph";
import { MAX_FOLLOWED_CHARACTERS, type Tautology } from "../../../engine/facts/quality.js";
import type { Codebase } from "../resolve/codebase.js";
import { isFunction, memberName, resultsOf, unwrap } from "../syntax/nodes.js";
import { constantBehind } from "../syntax/scopes.js";
import { type Claim, EQUALITY } from "./claims.js";
import { doubleKind, identityOf, settingsOf } from "./doubles.js";
import { behind, callsIn, isLiteral, isScalar, spellingOf } from "./reading.js";

const IMPLIED: Readonly<Record<string, string>> = { toBeTruthy: "true", toBeFalsy: "false", toBeNull: "null" };

/** Why a claim in a test cannot fail. */
export function futilityOf(code: Codebase, test: ts.Node, claim: Claim): Tautology | undefined {
  const { matcher, expected, isNegated } = claim;
  if (isNegated || triesType(claim.subject)) return undefined;
  const subject = behind(claim.subject);
  const gives = (value: ts.Node) => {
    if (!EQUALITY.test(matcher) || !expected) return spellingOf(value) === IMPLIED[matcher];
    return (
      behind(value) === behind(expected) ||
      (isLiteral(behind(value)) && spellingOf(behind(value)) === spellingOf(behind(expected)))
    );
  };
  if (isScalar(subject) && (gives(subject) || matcher === "toBeDefined")) return "constant";
  if (isLength(subject, matcher, expected)) return "length";
  if (EQUALITY.test(matcher) && expected && isSamePlace(unwrap(claim.subject), unwrap(expected), matcher))
    return "self-comparison";
  if (test.getWidth() > MAX_FOLLOWED_CHARACTERS) return undefined;
  if (/^toHaveBeenCalled|^toBeCalled/.test(matcher)) return isCalledByTestAlone(code, test, claim) ? "echo" : undefined;
  const answer = ts.isCallExpression(subject) ? answerOf(code, test, subject) : undefined;
  return answer && gives(answer) ? "echo" : undefined;
}

/** `const size: Size = "small"` is there for the type checker, and the assertion only keeps it in use. */
function triesType(subject: ts.Node): boolean {
  const declared = ts.isIdentifier(subject) ? constantBehind(subject)?.parent : undefined;
  const type = ts.isAsExpression(subject)
    ? subject.type
    : declared && ts.isVariableDeclaration(declared)
      ? declared.type
      : undefined;
  return !!type && ts.isTypeReferenceNode(type) && callsIn(behind(subject)).length === 0;
}

function isLength(subject: ts.Node, matcher: string, expected: ts.Node | undefined): boolean {
  const holds = (value: ts.Node, bound: string) =>
    memberName(behind(value)) === "length" && /^(>=0|>=?-\d+)$/.test(bound);
  const sign = { toBeGreaterThanOrEqual: ">=", toBeGreaterThan: ">" }[matcher];
  if (sign && expected) return holds(subject, sign + expected.getText());
  const saysTrue = matcher === "toBeTruthy" || (EQUALITY.test(matcher) && expected?.getText() === "true");
  return (
    saysTrue &&
    ts.isBinaryExpression(subject) &&
    holds(subject.left, subject.operatorToken.getText() + subject.right.getText())
  );
}

/** `expect(a.b).toBe(a.b)` asks whether a getter keeps its value. */
function isSamePlace(a: ts.Node, b: ts.Node, matcher: string): boolean {
  if (ts.isIdentifier(a)) return ts.isIdentifier(b) && a.text === b.text;
  return (
    matcher !== "toBe" && ts.isPropertyAccessExpression(a) && callsIn(a).length === 0 && spellingOf(a) === spellingOf(b)
  );
}

/** The one result that the test itself gives to the mock that is called here. */
function answerOf(code: Codebase, test: ts.Node, call: ts.CallExpression): ts.Node | undefined {
  const mock = identityOf(code, call.expression);
  const settings = settingsOf(code, mock, test).filter(({ end }) => end <= call.pos);
  const isMadeHere = typeof mock !== "string" && ts.isCallExpression(mock) && callsIn(test).includes(mock);
  const [only, other] = settings.length === 0 && isMadeHere ? [mock] : settings;
  const given = only && !other ? only.arguments[0] : undefined;
  const isUndone = callsIn(test).some(({ expression }) =>
    /^(mockRe(store|set)|re(store|set)AllMocks)$/.test(memberName(expression) ?? ""),
  );
  if (!only || !given || isUndone || /Once|Rejected/.test(memberName(only.expression) ?? "")) return undefined;
  if (/Value$/.test(memberName(only.expression) ?? "")) return given;
  const results = isFunction(given) ? resultsOf(given) : [];
  return results.length === 1 ? results[0] : undefined;
}

function isCalledByTestAlone(code: Codebase, test: ts.Node, { subject }: Claim): boolean {
  const mock = identityOf(code, subject);
  const calls = callsIn(test).slice(1);
  if (typeof mock === "string" || !calls.some((call) => call === mock)) return false;
  const isDirect = (call: ts.CallExpression) => identityOf(code, call.expression) === mock;
  const isIdle = (call: ts.CallExpression) =>
    doubleKind(code, call) ||
    /^(expect|to[A-Z]|mock[A-Z])/.test(memberName(call.expression) ?? call.expression.getText());
  return calls.some(isDirect) && calls.every((call) => isDirect(call) || isIdle(call));
}
