import { ts } from "ts-morph";
import { identifiersIn, isGlobal } from "../syntax/scopes.js";
import type { Source } from "../syntax/source.js";

/**
 * Whether a file that the runner's pattern fits is another tool's, though it has `describe` and `it`.
 * Playwright and `node:test` need no mention: their `test` is imported, and resolves to no runner of ours.
 */
export function isStranger(source: Source): boolean {
  return isCypressSpec(source) || isTypeTest(source);
}

function isCypressSpec({ ast }: Source): boolean {
  return ["cy", "Cypress"].some((name) =>
    identifiersIn(ast)
      .get(name)
      ?.some((use) => isGlobal(use)),
  );
}

/** It asserts on types alone, so it is the compiler that decides whether it passes. */
function isTypeTest({ ast, path }: Source): boolean {
  const uses = (name: string) =>
    identifiersIn(ast)
      .get(name)
      ?.some(({ parent }) => !ts.isImportSpecifier(parent));
  const assertsTypes = ["expectTypeOf", "assertType", "expectType", "expectAssignable"].some(uses);
  return /\.(test|spec)-d\.\w+$/.test(path) || (assertsTypes && !["expect", "assert"].some(uses));
}
