import { ts } from "ts-morph";
import type { Codebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { memberName } from "../syntax/nodes.js";
import { type Binding, referencesTo } from "../syntax/scopes.js";

/** A list of things to clean up: tests only add to it, and only hooks that assert nothing read it, after the tests. */
export function isLitter(code: Codebase, variable: Binding): boolean {
  const isAdding = ({ parent }: ts.Node) =>
    /^(push|add|unshift)$/.test(memberName(parent) ?? "") && ts.isExpressionStatement(parent.parent.parent);
  const isCleanUp = (node: ts.Node) =>
    ts.isCallExpression(node) &&
    /^runner\.after(Each|All)$/.test(nameOfValue(code, node.expression)) &&
    !/\b(expect|assert|throw)\b/.test(node.getText());
  const others = referencesTo(variable).filter((use) => !isAdding(use));
  const isExported =
    (ts.getCombinedModifierFlags(variable.declaration as ts.Declaration) & ts.ModifierFlags.Export) !== 0;
  return !isExported && others.length > 0 && others.every((use) => ts.findAncestor(use, isCleanUp));
}
