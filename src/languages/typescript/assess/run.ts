import { ts } from "ts-morph";
import { type Context, setupOf } from "../context.js";
import { perCodebase } from "../resolve/codebase.js";
import { valueAt } from "../resolve/values.js";
import { closureOf } from "../structure/closure.js";
import { callbackOf, type Piece } from "../structure/outline.js";
import { valueOfProperty } from "../syntax/exports.js";
import { findAll, isFunction, keyOf, unwrap } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { maskOf } from "./masks.js";
import { type Mask, type Reach, reachOf } from "./reach.js";

/** All that runs for one test: its body, its hooks and fixtures, the values that it needs, and what those call. */
export interface Run extends Reach {
  readonly isMocked: Mask | undefined;
}

export const runOf: (context: Context, test: Piece) => Run = perCodebase((context, test) => {
  const closure = closureOf(context, test);
  const setup = setupOf(context, sourceOf(test.node).path).map(({ ast }) => ast);
  const isMocked = maskOf(context, [...closure.flatMap(({ node, body }) => (body ? [] : node)), ...setup]);
  const roots = [test.node, ...fixturesOf(context, test), ...closure.flatMap(executedPart)];
  return { ...reachOf(context, roots, isMocked), isMocked };
});

export function executedPart({ role, node, body, call }: Piece): ts.Node[] {
  if (body) return role === "describe" && call ? [call.expression] : [];
  return role === "step" || role === "hook" || (role === "definition" && ts.isVariableDeclaration(node)) ? [node] : [];
}

/** The fixtures of `test.extend` that run for a test: those that it or they ask for, and the automatic ones. */
function fixturesOf(context: Context, { call }: Piece): ts.Node[] {
  const callee = call && valueAt(context, call.expression);
  if (!call || callee?.kind !== "library") return [];
  const fixtures = new Map(
    callee.calls.filter(ts.isCallExpression).flatMap(({ arguments: args }) => fixturesIn(context, args)),
  );
  const callback = callbackOf(call);
  const automatic = [...fixtures.values()].filter((fixture) => /\bauto:\s*true/.test(fixture.getText()));
  const used = new Set([...automatic, ...(callback ? [callback] : [])].flatMap((node) => functionsIn(context, node)));
  for (const { parameters } of used) {
    for (const { name, propertyName = name } of parameters.flatMap(({ name }) => findAll(name, ts.isBindingElement))) {
      const fixture = fixtures.get(keyOf(propertyName) ?? "");
      for (const inner of fixture ? functionsIn(context, fixture) : []) used.add(inner);
    }
  }
  return [...used].filter((fixture) => fixture !== callback);
}

function fixturesIn(context: Context, args: readonly ts.Node[]): [string, ts.Node][] {
  const [first] = args;
  const last = args.at(-1);
  if (!first || !last) return [];
  if (ts.isStringLiteralLike(first)) return [[first.text, last]];
  const value = valueAt(context, first);
  return value.kind === "object"
    ? value.node.properties.map((part) => [keyOf(part.name) ?? "", valueOfProperty(part)])
    : [];
}

/** A fixture is a function, or a function with options in an array. */
function functionsIn(context: Context, fixture: ts.Node): ts.FunctionLikeDeclaration[] {
  const node = unwrap(fixture);
  const value = valueAt(context, ts.isArrayLiteralExpression(node) ? (node.elements[0] ?? node) : node);
  return value.kind === "function" && isFunction(value.node) ? [value.node] : [];
}
