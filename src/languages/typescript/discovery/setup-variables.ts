import { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { isAssignment } from "../syntax/nodes.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { itemOf, type OutlineItem } from "./outline.js";
import { affectsAllTests } from "./side-effects.js";

/**
 * A variable that stores the result of a call which affects all tests, as in `spy = vi.spyOn(console, "log")`.
 * Every test needs the call, but only some need the variable.
 */
export interface SetupVariable {
  readonly variable: Binding;
  readonly declarer: OutlineItem;
  readonly name: ts.Identifier;
  readonly call: ts.Expression;
}

export const setupVariableIn: (code: Codebase, item: OutlineItem) => SetupVariable | undefined = perCodebase(
  (code, item) => {
    const [name, call] = sidesOf(item.node) ?? [];
    if (!name || !ts.isIdentifier(name) || !call || (item.role !== "step" && item.role !== "definition"))
      return undefined;
    const inner = ts.isAwaitExpression(call) ? call.expression : call;
    if (!ts.isCallExpression(inner) || !affectsAllTests(code, item) || !startsWithWord(call)) return undefined;
    const variable = bindingOf(name);
    const declarer = variable && itemOf(code, variable.declaration);
    const isPlain = declarer?.role === "definition" && isPlainVariableStatement(declarer.span.statement);
    return variable && declarer && isPlain ? { variable, declarer, name, call } : undefined;
  },
);

/** Without its variable, a call that starts with a bracket could continue the previous line. */
function startsWithWord(node: ts.Node): boolean {
  const { kind } = node.getFirstToken() ?? node;
  return kind === ts.SyntaxKind.Identifier || (kind >= ts.SyntaxKind.FirstKeyword && kind <= ts.SyntaxKind.LastKeyword);
}

/** Not exported, not `declare`d, and not `using`. */
function isPlainVariableStatement(node: ts.Node): boolean {
  return ts.isVariableStatement(node) && !node.modifiers && !(node.declarationList.flags & ts.NodeFlags.Using);
}

function sidesOf(node: ts.Node): [ts.Node, ts.Expression | undefined] | undefined {
  if (ts.isVariableDeclaration(node)) {
    const isAlone = ts.isVariableDeclarationList(node.parent) && node.parent.declarations.length === 1;
    return isAlone && !node.type ? [node.name, node.initializer] : undefined;
  }
  if (!ts.isExpressionStatement(node) || !isAssignment(node.expression)) return undefined;
  const { left, right, operatorToken } = node.expression;
  return operatorToken.kind === ts.SyntaxKind.EqualsToken ? [left, right] : undefined;
}
