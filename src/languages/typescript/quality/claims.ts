import { ts } from "ts-morph";
import type { Codebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { isAccess, memberName } from "../syntax/nodes.js";

/** What an `expect(…)` or an `assert` says, in the words of Jest's matchers. */
export interface Claim {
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

export const EQUALITY = /^to(Be|Equal|StrictEqual)$/;

/** The claim that starts with this call. */
export function claimAt(code: Codebase, call: ts.CallExpression): Claim | undefined {
  const [subject, second] = call.arguments;
  const name = nameOfValue(code, call.expression);
  if (subject && ASSERT.test(name)) {
    const method = name.replace(ASSERT, "");
    return { node: call, subject, matcher: AS_MATCHER.get(method) ?? method, expected: second, isNegated: false };
  }
  // Vitest also hands `expect` to a test as a parameter.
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
