import { ts } from "ts-morph";
import { type Context, setupOf } from "../context.js";
import { closureOf } from "../discovery/closure.js";
import { fixturesOf } from "../discovery/fixtures.js";
import type { Piece } from "../discovery/outline.js";
import { perCodebase } from "../resolve/codebase.js";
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
  const roots = [
    test.node,
    ...fixturesOf(context, test).flatMap(({ code }) => code ?? []),
    ...closure.flatMap(executedPart),
  ];
  return { ...reachOf(context, roots, isMocked), isMocked };
});

export function executedPart({ role, node, body, call }: Piece): ts.Node[] {
  if (body) return role === "describe" && call ? [call.expression] : [];
  return role === "step" || role === "hook" || (role === "definition" && ts.isVariableDeclaration(node)) ? [node] : [];
}
