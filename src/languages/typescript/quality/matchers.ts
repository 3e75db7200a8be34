import { ts } from "ts-morph";
import type { Relation } from "../../../engine/facts/quality.js";
import type { Codebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { isAccess, memberName, unwrap } from "../syntax/nodes.js";
import { calleeName } from "./syntax-queries.js";

/** What an `expect(…)` or an `assert` checks, with the matcher names of Jest. */
export interface Expectation {
  /** The whole assertion. */
  readonly node: ts.Node;
  readonly subject: ts.Node;
  readonly matcher: string;
  readonly expected: ts.Node | undefined;
  readonly isNegated: boolean;
}

const ASSERT = /^(assert(\/strict|\.strict)?|(runner|chai)\.assert)(\.|$)/;
const AS_MATCHER: ReadonlyMap<string, string> = new Map([
  ["", "toBeTruthy"],
  ["ok", "toBeTruthy"],
  ["equal", "toBe"],
  ["strictEqual", "toBe"],
  ["deepEqual", "toEqual"],
  ["deepStrictEqual", "toEqual"],
]);

const RELATIONS: ReadonlyMap<string, Relation> = new Map([
  ["toBe", "is"],
  ["toEqual", "=="],
  ["toStrictEqual", "=="],
  ["toBeGreaterThan", ">"],
  ["toBeGreaterThanOrEqual", ">="],
  ["toBeTruthy", "truthy"],
  ["toBeFalsy", "falsy"],
  ["toBeNull", "null"],
  ["toBeDefined", "defined"],
  ["toBeInstanceOf", "has type"],
  ["toBeTypeOf", "has type"],
  ["not.toBeNull", "not null"],
  ["not.toBeUndefined", "defined"],
]);

export function relationOf({ subject, matcher, isNegated }: Expectation): Relation {
  if (isNegated) return RELATIONS.get(`not.${matcher}`) ?? "other";
  if (ts.isTypeOfExpression(unwrap(subject))) return "has type";
  return /^toHaveBeenCalled|^toBeCalled/.test(matcher) ? "called" : (RELATIONS.get(matcher) ?? "other");
}

/** `expect(…)` itself, or a matcher such as `toBe(…)`. */
export function isMatcherCall(call: ts.CallExpression): boolean {
  return /^(expect$|to[A-Z])/.test(calleeName(call));
}

/** The expectation that starts with this call. */
export function expectationAt(code: Codebase, call: ts.CallExpression): Expectation | undefined {
  const [subject, second] = call.arguments;
  const name = nameOfValue(code, call.expression);
  if (subject && ASSERT.test(name)) {
    const method = name.replace(ASSERT, "");
    return { node: call, subject, matcher: AS_MATCHER.get(method) ?? method, expected: second, isNegated: false };
  }
  // Vitest also passes `expect` to a test as a parameter.
  if (!subject || !(/^runner\.expect(\.soft)?$/.test(name) || call.expression.getText() === "expect")) return undefined;
  const words: string[] = [];
  let node: ts.Node = call;
  for (; isAccess(node.parent) && node.parent.expression === node; node = node.parent)
    words.push(memberName(node.parent) ?? "");
  const last = ts.isCallExpression(node.parent) && node.parent.expression === node ? node.parent : undefined;
  const [final = ""] = words.slice(-1);
  const matcher = words.includes("rejects") ? "rejects" : (AS_MATCHER.get(final || "none") ?? final);
  return { node: last ?? node, subject, matcher, expected: last?.arguments[0], isNegated: words.includes("not") };
}
