import { ts } from "ts-morph";
import type { Context } from "../context.js";
import { closureOf } from "../discovery/closure.js";
import type { Piece } from "../discovery/outline.js";
import { runOf } from "../effects/run.js";
import { accessChain, isAssignment, isFunction, isInside, unwrap } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { type Change, changesIn } from "./global-changes.js";
import type { Shared } from "./shared.js";
import { phaseOf, resetsAround } from "./variables.js";

/** What a test, or the block around it, changes and leaves for other tests to find. */
export function leaks(context: Context, tests: readonly Piece[]): Shared[] {
  const changes = tests.map((test) => changesFor(context, test));
  const found = new Map<string, Set<Piece>>();
  for (const [index, test] of tests.entries()) {
    for (const change of changes[index] ?? []) {
      const { label, word, looksBack, node } = change;
      if (isUndone(context, test, change, changes[index] ?? [])) continue;
      // A block's own statements run before any test does, and the runner hoists a module mock.
      const isEarly =
        label === "a module mock" ||
        closureOf(context, test).some(
          (piece) => piece.role !== "test" && !piece.body && !phaseOf(context, piece) && isInside(node, piece.node),
        );
      const others = tests.filter((other, position) => {
        if (position === index || !(isEarly || position > index !== Boolean(looksBack))) return false;
        const setsItself = !looksBack && changes[position]?.some((own) => own.label === label && startsAnew(own));
        return !setsItself && (word === undefined || mentions(context, other, word));
      });
      if (others.length > 0) found.set(label, new Set([...(found.get(label) ?? []), test, ...others]));
    }
  }
  return [...found].map(([label, sharers]) => ({
    label,
    tests: tests.filter((test) => sharers.has(test)),
    uncertain: true,
  }));
}

function changesFor(context: Context, test: Piece): Change[] {
  const mocks = closureOf(context, test).flatMap(({ role, node, parent }) => (role === "mock" && parent ? node : []));
  return [...runOf(context, test).bodies, ...mocks].flatMap((body) => changesIn(context, body));
}

function isUndone(context: Context, test: Piece, change: Change, all: readonly Change[]): boolean {
  const { undo, label, node } = change;
  if (!undo)
    return all.some(
      (other) =>
        other.node !== node &&
        mayRestore(other) &&
        (label.startsWith(other.label.slice(0, -1)) || other.label === label),
    );
  const inTests = runOf(context, test).bodies.filter((body) => context.isTestSide(sourceOf(body).path));
  return (
    resetsAround(context, test).some((name) => undo.test(name)) || inTests.some((body) => undo.test(body.getText()))
  );
}

function mentions(context: Context, test: Piece, word: string): boolean {
  return [...runOf(context, test).possible].some((body) => body.getText().includes(word));
}

/** It deletes, or puts back a value that was kept, as against setting yet another. */
function mayRestore({ node }: Change): boolean {
  const { parent } = accessChain(node);
  const value = ts.isCallExpression(node) ? node.arguments[0] : isAssignment(parent) ? unwrap(parent.right) : undefined;
  if (!value) return ts.isDeleteExpression(parent) || ts.isCallExpression(parent);
  return !ts.isLiteralExpression(value) && !ts.isTemplateExpression(value) && !isFunction(value);
}

/** Whether the code makes the change without first looking at what is there. */
function startsAnew({ node, word, undo }: Change): boolean {
  if (undo || word === undefined) return true;
  const { parent } = accessChain(node);
  const overwrites = isAssignment(parent)
    ? parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
    : ts.isDeleteExpression(parent);
  const start = (ts.findAncestor(node, isFunction) ?? parent).getStart();
  const lines = sourceOf(node).text.slice(start, parent.end).split("\n");
  // Keeping the old value, to put it back, is no use of it.
  const uses = lines.filter((line) => !/^\s*(const|let|var)?\s*\w*(old|orig|prev|save|back)\w* = /i.test(line));
  return overwrites && uses.join().split(word).length === 2;
}
