import { ts } from "ts-morph";
import type { Fix, LateWait } from "../../../engine/facts/quality.js";
import { statementSpansOf } from "../discovery/statement-spans.js";
import type { Codebase } from "../resolve/codebase.js";
import { calleeOf } from "../resolve/values.js";
import { findAll, isFunction, memberName } from "../syntax/nodes.js";
import { bindingOf, referencesTo } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { isMatcherCall } from "./matchers.js";
import { mockKindOf } from "./mock-functions.js";
import { calleeName, callsIn, snippetOf } from "./syntax-queries.js";

const RESTORE = /^(mockRestore|restoreAllMocks|unstubAllGlobals)$/;

/** Promises that are started under a spy, and awaited only after it is restored. */
export function lateWaitsIn(code: Codebase, { ast }: ScriptSource): LateWait[] {
  const patches = (statement: ts.Node) => callsIn(statement).some((call) => mockKindOf(code, call) === "patch");
  return callsIn(ast).flatMap(({ expression, parent: restore }) => {
    const block = restore.parent;
    if (!RESTORE.test(memberName(expression) ?? "") || !ts.isExpressionStatement(restore) || !ts.isBlock(block))
      return [];
    const before = block.statements.filter(({ end }) => end <= restore.pos);
    const patched = before.findIndex(patches);
    const waited = before.findLastIndex((statement) => findAll(statement, ts.isAwaitExpression).length > 0);
    const started = patched < 0 ? [] : before.slice(Math.max(patched, waited) + 1).filter(ts.isVariableStatement);
    const variables = started.flatMap(({ declarationList }) => declarationList.declarations);
    const wait = variables.flatMap((variable) => waitsFor(code, variable)).find(({ pos }) => pos >= restore.end);
    return wait ? { ...snippetOf(wait), fix: restoreAfter(block, restore, wait) } : [];
  });
}

function waitsFor(code: Codebase, { name, initializer }: ts.VariableDeclaration): ts.Node[] {
  const binding = ts.isIdentifier(name) && bindingOf(name);
  const callee = initializer && ts.isCallExpression(initializer) ? calleeOf(code, initializer.expression) : undefined;
  // A function that never waits has done all its work by the time it returns.
  if (!binding || callee?.kind !== "function" || !continuesLater(callee.node)) return [];
  return referencesTo(binding).flatMap(
    (use) => ts.findAncestor(use, (node) => (ts.isStatement(node) ? "quit" : ts.isAwaitExpression(node))) ?? [],
  );
}

function continuesLater(callee: ts.Node): boolean {
  return (
    findAll(callee, ts.isAwaitExpression).length > 0 ||
    findAll(callee, ts.isForOfStatement).some(({ awaitModifier }) => awaitModifier) ||
    callsIn(callee).some((call) => /^(then|setTimeout)$/.test(calleeName(call)))
  );
}

/** Moves the restoring statement to after the one that waits. */
function restoreAfter(block: ts.Block, restore: ts.Statement, wait: ts.Node): Fix | undefined {
  const spans = statementSpansOf(block);
  const index = spans.findIndex(({ statement }) => statement === restore);
  const passed = spans.slice(index + 1, spans.findIndex(({ end }) => end >= wait.end) + 1);
  const [span, last] = [spans[index], passed.at(-1)];
  const { text } = sourceOf(block);
  if (!span || !last || ts.isReturnStatement(last.statement) || ts.findAncestor(wait, isFunction) !== block.parent)
    return undefined;
  if (![span, ...passed].every(({ gapStart, start }) => text.slice(gapStart, start).includes("\n"))) return undefined;
  const edit = {
    start: span.gapStart,
    end: last.end,
    text: text.slice(span.end, last.end) + text.slice(span.gapStart, span.end),
  };
  const movesOnlyWait = passed.length === 1 && callsIn(last.statement).every(isMatcherCall);
  return { safety: movesOnlyWait ? "safe" : "unsafe", edits: [edit] };
}
