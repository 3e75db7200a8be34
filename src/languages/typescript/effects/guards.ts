import { ts } from "ts-morph";
import { findAll, isFunction } from "../syntax/nodes.js";
import { bindingOf } from "../syntax/scopes.js";

/** A condition under which some code runs. */
export interface Guard {
  readonly condition: ts.Expression;
  /** For a `case`: what the condition has to equal. */
  readonly equals?: ts.Expression;
  readonly wanted: boolean;
  /** It is taken to be met unless it is known not to be: a check that would leave the function, or a cache's miss. */
  readonly presumed?: boolean;
}

/** The conditions on the way from `root` down to `node`. Nothing if some branch on it has no plain condition. */
export function guardsOf(node: ts.Node, root: ts.Node): Guard[] | undefined {
  const guards: Guard[] = [];
  for (let inner = node; inner !== root && inner.parent; inner = inner.parent) {
    const { parent } = inner;
    if (ts.isCatchClause(inner) || ts.isDefaultClause(inner) || isFunction(inner)) return undefined;
    if (ts.isCaseClause(inner)) {
      guards.push({ condition: inner.parent.parent.expression, equals: inner.expression, wanted: true });
    } else if (ts.isIfStatement(parent) && inner !== parent.expression) {
      const wanted = inner === parent.thenStatement;
      guards.push({ condition: parent.expression, wanted, presumed: wanted && fillsCache(parent) });
    } else if (ts.isConditionalExpression(parent) && inner !== parent.condition) {
      guards.push({ condition: parent.condition, wanted: inner === parent.whenTrue });
    } else if (ts.isBinaryExpression(parent) && inner === parent.right) {
      const operator = ts.tokenToString(parent.operatorToken.kind) ?? "";
      if (/^(&&|\|\||\?\?)/.test(operator)) guards.push({ condition: parent.left, wanted: operator.startsWith("&&") });
    } else if (ts.isBlock(parent)) {
      const above = parent.statements.filter(({ pos }) => pos < inner.pos).filter(isEarlyExit);
      guards.push(...above.map(({ expression }) => ({ condition: expression, wanted: false, presumed: true })));
    }
  }
  return guards;
}

/** `if (!cache) cache = …` or `if (!this.cache.has(key)) this.cache.set(…)`, for a cache that outlives the call. */
function fillsCache({ expression, thenStatement }: ts.IfStatement): boolean {
  const [, negated, compared] =
    /^(?:!([\w.#]+?)(?:\.has\(.*\))?|([\w.#]+) ===? (?:undefined|null))$/.exec(expression.getText()) ?? [];
  const cache = negated ?? compared;
  const [first] = findAll(expression, ts.isIdentifier);
  const scope = first && bindingOf(first)?.scope;
  const isLasting = cache?.startsWith("this.") || (scope !== undefined && ts.isSourceFile(scope));
  return isLasting && [" = ", ".set("].some((write) => thenStatement.getText().includes(cache + write));
}

function isEarlyExit(statement: ts.Statement): statement is ts.IfStatement {
  if (!ts.isIfStatement(statement)) return false;
  const last = ts.isBlock(statement.thenStatement)
    ? statement.thenStatement.statements.at(-1)
    : statement.thenStatement;
  return last !== undefined && (ts.isReturnStatement(last) || ts.isThrowStatement(last));
}
