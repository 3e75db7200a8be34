import { ts } from "ts-morph";
import { findAll, isAccess, isAssignment, isFunction, memberName, rootOf } from "../syntax/nodes.js";
import { bindingOf, isGlobal } from "../syntax/scopes.js";

/** A condition under which some code runs. */
export interface BranchCondition {
  readonly condition: ts.Expression;
  /** For a `case`: what the condition has to equal. */
  readonly equals?: ts.Expression;
  readonly wanted: boolean;
  /** Assumed to be met unless it is known not to be: a guard clause that is passed, or a cache miss. */
  readonly presumed?: boolean;
}

const SHORT_CIRCUIT = /^(&&|\|\||\?\?)/;

/** The conditions on the way from `root` down to `node`. Undefined if one of the branches has no condition. */
export function conditionsOf(node: ts.Node, root: ts.Node): BranchCondition[] | undefined {
  const conditions: BranchCondition[] = [];
  for (let inner = node; inner !== root && inner.parent; inner = inner.parent) {
    const { parent } = inner;
    if (ts.isCatchClause(inner) || ts.isDefaultClause(inner) || isFunction(inner)) return undefined;
    if (ts.isCaseClause(inner)) {
      conditions.push({ condition: inner.parent.parent.expression, equals: inner.expression, wanted: true });
    } else if (ts.isIfStatement(parent) && inner !== parent.expression) {
      const wanted = inner === parent.thenStatement;
      conditions.push({ condition: parent.expression, wanted, presumed: wanted && fillsCache(parent) });
    } else if (ts.isConditionalExpression(parent) && inner !== parent.condition) {
      conditions.push({ condition: parent.condition, wanted: inner === parent.whenTrue });
    } else if (ts.isBinaryExpression(parent) && inner === parent.right) {
      const operator = operatorOf(parent);
      if (SHORT_CIRCUIT.test(operator)) conditions.push({ condition: parent.left, wanted: operator.startsWith("&&") });
    } else if (ts.isBlock(parent)) {
      const above = parent.statements.filter(({ pos }) => pos < inner.pos).filter(isEarlyExit);
      conditions.push(...above.map(({ expression }) => ({ condition: expression, wanted: false, presumed: true })));
    }
  }
  return conditions;
}

/** Whether the node may be skipped although its parent runs. */
export function isBranch(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isIfStatement(parent)) return node !== parent.expression;
  if (ts.isConditionalExpression(parent)) return node !== parent.condition;
  if (ts.isBinaryExpression(parent)) return node === parent.right && SHORT_CIRCUIT.test(operatorOf(parent));
  return ts.isCatchClause(node) || ts.isCaseBlock(node) || (isFunction(node) && ts.isPropertyAssignment(parent));
}

export function operatorOf({ operatorToken }: ts.BinaryExpression): string {
  return ts.tokenToString(operatorToken.kind) ?? "";
}

/** `if (!cache) cache = …` or `if (!this.cache.has(key)) this.cache.set(…)`, for a cache that outlives the call. */
function fillsCache({ expression, thenStatement }: ts.IfStatement): boolean {
  const cache = checkedForAbsence(expression);
  if (!cache) return false;
  const root = rootOf(cache);
  const scope = ts.isIdentifier(root) ? bindingOf(root)?.scope : undefined;
  if (root.kind !== ts.SyntaxKind.ThisKeyword && !(scope && ts.isSourceFile(scope))) return false;
  const written = [
    ...findAll(thenStatement, isAssignment).flatMap((node) => (operatorOf(node) === "=" ? node.left : [])),
    ...findAll(thenStatement, ts.isCallExpression).flatMap((call) => receiverOf(call, "set") ?? []),
  ];
  return written.some((target) => isSameReference(target, cache));
}

/** The `x` of `!x`, `!x.has(key)`, `x === undefined` or `x == null`. */
function checkedForAbsence(condition: ts.Expression): ts.Node | undefined {
  if (ts.isPrefixUnaryExpression(condition) && condition.operator === ts.SyntaxKind.ExclamationToken) {
    return receiverOf(condition.operand, "has") ?? condition.operand;
  }
  if (!ts.isBinaryExpression(condition)) return undefined;
  const { left, right } = condition;
  const isNullish = right.kind === ts.SyntaxKind.NullKeyword || isGlobal(right, "undefined");
  return isNullish && /^===?$/.test(operatorOf(condition)) ? left : undefined;
}

/** The `x` of `x.method(…)`. */
function receiverOf(call: ts.Node, method: string): ts.Node | undefined {
  const callee = ts.isCallExpression(call) ? call.expression : undefined;
  return callee && isAccess(callee) && memberName(callee) === method ? callee.expression : undefined;
}

function isSameReference(a: ts.Node, b: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(a) && ts.isPropertyAccessExpression(b)) {
    return a.name.text === b.name.text && isSameReference(a.expression, b.expression);
  }
  if (ts.isIdentifier(a) && ts.isIdentifier(b)) return bindingOf(a) === bindingOf(b);
  return a.kind === ts.SyntaxKind.ThisKeyword && b.kind === a.kind;
}

function isEarlyExit(statement: ts.Statement): statement is ts.IfStatement {
  if (!ts.isIfStatement(statement)) return false;
  const { thenStatement } = statement;
  const last = ts.isBlock(thenStatement) ? thenStatement.statements.at(-1) : thenStatement;
  return last !== undefined && (ts.isReturnStatement(last) || ts.isThrowStatement(last));
}
