import { ts } from "ts-morph";
import { type Context, setupOf } from "../context.js";
import { dependenciesOf } from "../discovery/dependencies.js";
import { fixturesOf } from "../discovery/fixtures.js";
import type { OutlineItem } from "../discovery/outline.js";
import { perCodebase } from "../resolve/codebase.js";
import { sourceOf } from "../syntax/source.js";
import { mockFilterOf } from "./mocks.js";
import { type CallTrace, type MockFilter, traceCalls } from "./trace-calls.js";

/** Everything that runs for one test: its body, its hooks and fixtures, the values that it needs, and what those call. */
export interface TestTrace extends CallTrace {
  readonly isMocked: MockFilter | undefined;
}

export const traceTest: (context: Context, test: OutlineItem) => TestTrace = perCodebase((context, test) => {
  const closure = dependenciesOf(context, test);
  const setup = setupOf(context, sourceOf(test.node).path).map(({ ast }) => ast);
  const isMocked = mockFilterOf(context, [...closure.flatMap(({ node, body }) => (body ? [] : node)), ...setup]);
  const roots = [
    test.node,
    ...fixturesOf(context, test).flatMap(({ code }) => code ?? []),
    ...closure.flatMap(executedPart),
  ];
  return { ...traceCalls(context, roots, isMocked), isMocked };
});

export function executedPart({ role, node, body, call }: OutlineItem): ts.Node[] {
  if (body) return role === "describe" && call ? [call.expression] : [];
  return role === "step" || role === "hook" || (role === "definition" && ts.isVariableDeclaration(node)) ? [node] : [];
}
