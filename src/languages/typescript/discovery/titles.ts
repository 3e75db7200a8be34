import { ts } from "ts-morph";
import type { Codebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { findAll, keyOf } from "../syntax/nodes.js";
import type { ScriptSource } from "../syntax/source.js";
import { ancestorsOf, type OutlineItem, registrationOf } from "./outline.js";

/** The title of a test or a `describe`, as written. For a call of a shared suite, the first line of the call. */
export function titleOf(code: Codebase, { call }: OutlineItem): string {
  const title = call && registrationOf(code, call) ? call.arguments[0] : call;
  if (!title) return "";
  if (ts.isStringLiteralLike(title)) return title.text;
  const [line = ""] = title.getText().split("\n");
  return ts.isTemplateExpression(title) ? line.replace(/^`|`$/g, "") : line;
}

/** The ids of these tests, if they are in one file in this order. A repeated title gets a number. */
export function idsOf(code: Codebase, path: string, tests: readonly OutlineItem[]): string[] {
  const taken = new Set<string>();
  return tests.map((test) => {
    const plain = [path, ...[...ancestorsOf(test), test].map((item) => titleOf(code, item))].join("::");
    let id = plain;
    for (let number = 2; taken.has(id); number++) id = `${plain} #${number}`;
    taken.add(id);
    return id;
  });
}

/** Whether a file has a `.only`, which skips its other tests. */
export function isFocused(code: Codebase, { ast, text }: ScriptSource): boolean {
  if (!/\b(only|fit|fdescribe)\b/.test(text)) return false;
  return findAll(ast, ts.isCallExpression).some((call) => {
    if (!registrationOf(code, call)) return false;
    const options = call.arguments.filter(ts.isObjectLiteralExpression).flatMap(({ properties }) => [...properties]);
    const byName = /\.(only|fit|fdescribe)\b/.test(nameOfValue(code, call.expression));
    return byName || options.some(({ name }) => keyOf(name) === "only");
  });
}
