import { ts } from "ts-morph";
import { libraryName, originalName } from "../syntax/imports.js";
import { findAll, rootOf } from "../syntax/nodes.js";
import { usesGlobal } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";

/**
 * Whether the file belongs to another tool, although the runner's pattern matches it and it has `describe` and `it`.
 * Playwright and `node:test` need no check here: their `test` is imported, so it is never taken for a runner's.
 */
export function isForeignTest(source: ScriptSource): boolean {
  const isCypressSpec = usesGlobal(source.ast, "cy") || usesGlobal(source.ast, "Cypress");
  return isCypressSpec || isTypeTest(source);
}

/** A file that only asserts on types is checked by the compiler, not by the runner. */
function isTypeTest({ ast, path, text }: ScriptSource): boolean {
  if (/\.(test|spec)-d\.\w+$/.test(path)) return true;
  if (!TYPE_ASSERTION.test(text)) return false;
  const called = findAll(ast, ts.isCallExpression).flatMap(({ expression }) => {
    const root = rootOf(expression);
    return ts.isIdentifier(root) ? (originalName(root) ?? libraryName(root) ?? root.text) : [];
  });
  const assertsTypes = called.some((name) => TYPE_ASSERTION.exec(name)?.[0] === name);
  return assertsTypes && !called.some((name) => /\b(expect|assert)(\/strict)?$/.test(name));
}

const TYPE_ASSERTION = /expectTypeOf|assertType|expectType|expectAssignable/;
