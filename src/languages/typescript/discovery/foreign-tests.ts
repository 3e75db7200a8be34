import { ts } from "ts-morph";
import { identifiersIn, isGlobal } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";

/**
 * Whether a file that the runner's pattern fits is another tool's, though it has `describe` and `it`.
 * Playwright and `node:test` need no mention: their `test` is imported, and resolves to no runner of ours.
 */
export function isStranger(source: ScriptSource): boolean {
  return isCypressSpec(source) || isTypeTest(source);
}

function isCypressSpec({ ast }: ScriptSource): boolean {
  return ["cy", "Cypress"].some((name) =>
    identifiersIn(ast)
      .get(name)
      ?.some((use) => isGlobal(use)),
  );
}

/** It asserts on types alone, so it is the compiler that decides whether it passes. */
function isTypeTest({ ast, path }: ScriptSource): boolean {
  const uses = (name: string) =>
    identifiersIn(ast)
      .get(name)
      ?.some(({ parent }) => !ts.isImportSpecifier(parent));
  const assertsTypes = ["expectTypeOf", "assertType", "expectType", "expectAssignable"].some(uses);
  return /\.(test|spec)-d\.\w+$/.test(path) || (assertsTypes && !["expect", "assert"].some(uses));
}
