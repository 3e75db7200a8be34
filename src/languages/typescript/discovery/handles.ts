import { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { isAssignment } from "../syntax/nodes.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { isAmbient } from "./effects.js";
import { type Piece, pieceOf } from "./outline.js";

/**
 * A variable that keeps the result of a call which acts on all tests, as in `spy = vi.spyOn(console, "log")`.
 * Every test needs the call, and only some the variable.
 */
export interface Handle {
  readonly variable: Binding;
  readonly declarer: Piece;
  readonly name: ts.Identifier;
  readonly call: ts.Expression;
}

export const handleIn: (code: Codebase, piece: Piece) => Handle | undefined = perCodebase((code, piece) => {
  const [name, call] = sidesOf(piece.node) ?? [];
  if (!name || !ts.isIdentifier(name) || !call || !/step|definition/.test(piece.role)) return undefined;
  const inner = ts.isAwaitExpression(call) ? call.expression : call;
  if (!ts.isCallExpression(inner) || !/^\w/.test(call.getText()) || !isAmbient(code, piece)) return undefined;
  const variable = bindingOf(name);
  const declarer = variable && pieceOf(code, variable.declaration);
  const isPlain = declarer?.role === "definition" && /^(const|let|var)\b/.test(declarer.row.statement.getText());
  return variable && declarer && isPlain ? { variable, declarer, name, call } : undefined;
});

function sidesOf(node: ts.Node): [ts.Node, ts.Expression | undefined] | undefined {
  if (ts.isVariableDeclaration(node)) {
    const isAlone = ts.isVariableDeclarationList(node.parent) && node.parent.declarations.length === 1;
    return isAlone && !node.type ? [node.name, node.initializer] : undefined;
  }
  if (!ts.isExpressionStatement(node) || !isAssignment(node.expression)) return undefined;
  const { left, right, operatorToken } = node.expression;
  return operatorToken.kind === ts.SyntaxKind.EqualsToken ? [left, right] : undefined;
}
