import { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { assignmentIn, isOnlyDeclarator } from "../syntax/nodes.js";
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
  readonly name: ts.Node;
  readonly call: ts.Expression;
}

export const setupVariableIn = perCodebase((code: Codebase, item: OutlineItem): SetupVariable | undefined => {
  const [name, call] = item.role === "step" || item.role === "definition" ? sidesOf(item.node) : [];
  const variable = bindingOf(name);
  if (!name || !variable || !call) return undefined;
  const inner = ts.isAwaitExpression(call) ? call.expression : call;
  if (!ts.isCallExpression(inner) || !affectsAllTests(code, item) || !startsWithWord(call)) return undefined;
  const declarer = itemOf(code, variable.declaration);
  const isPlain = declarer?.role === "definition" && isPlainVariableStatement(declarer.span.statement);
  return isPlain ? { variable, declarer, name, call } : undefined;
});

/** Without its variable, a call that starts with a bracket could continue the previous line. */
function startsWithWord(node: ts.Node): boolean {
  const { kind } = node.getFirstToken() ?? node;
  return kind === ts.SyntaxKind.Identifier || (kind >= ts.SyntaxKind.FirstKeyword && kind <= ts.SyntaxKind.LastKeyword);
}

/** Not exported, not `declare`d, and not `using`. */
function isPlainVariableStatement(node: ts.Node): boolean {
  return ts.isVariableStatement(node) && !node.modifiers && !(node.declarationList.flags & ts.NodeFlags.Using);
}

function sidesOf(node: ts.Node): [ts.Node, ts.Expression | undefined] | [] {
  if (isOnlyDeclarator(node)) return node.type ? [] : [node.name, node.initializer];
  const assignment = assignmentIn(node);
  return assignment?.operatorToken.kind === ts.SyntaxKind.EqualsToken ? [assignment.left, assignment.right] : [];
}
