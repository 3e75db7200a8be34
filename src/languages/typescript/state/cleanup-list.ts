import { ts } from "ts-morph";
import { codeSummaryOf } from "../effects/calls.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { findAll, memberName } from "../syntax/nodes.js";
import { type Binding, referencesTo } from "../syntax/scopes.js";

const ASSERTION = /\b(expect|assert)\b/;

/** A list of things to clean up: tests only add to it, and only `after` hooks that assert nothing read it. */
export const isCleanupList: (code: Codebase, variable: Binding) => boolean = perCodebase((code, variable) => {
  const isAdding = ({ parent }: ts.Node) =>
    /^(push|add|unshift)$/.test(memberName(parent) ?? "") && ts.isExpressionStatement(parent.parent.parent);
  const isCleanupHook = (node: ts.Node) =>
    ts.isCallExpression(node) &&
    /^runner\.after(Each|All)$/.test(nameOfValue(code, node.expression)) &&
    !asserts(code, node);
  const others = referencesTo(variable).filter((use) => !isAdding(use));
  const isExported =
    (ts.getCombinedModifierFlags(variable.declaration as ts.Declaration) & ts.ModifierFlags.Export) !== 0;
  return !isExported && others.length > 0 && others.every((use) => ts.findAncestor(use, isCleanupHook));
});

/** Whether the hook, or a function that it calls directly, has an assertion or a `throw`. */
function asserts(code: Codebase, hook: ts.Node): boolean {
  const canFail = (node: ts.Node): node is ts.Node =>
    ts.isThrowStatement(node) ||
    (ts.isCallExpression(node) && ASSERTION.test(nameOfValue(code, node.expression))) ||
    (ts.isIdentifier(node) && ASSERTION.test(node.text));
  const bodies = [hook, ...codeSummaryOf(code, hook).calls.flatMap((call) => call.bodies)];
  return bodies.some((body) => findAll(body, canFail).length > 0);
}
