import { ts } from "ts-morph";
import type { GlobalRestore, StateId, StateKind } from "../../../engine/facts/state.js";
import { type Context, setupOf } from "../context.js";
import { itemOf, type OutlineItem } from "../discovery/outline.js";
import { traceTest } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import { accessChain, findAll, isAssignment, isFunction, spanOf, unwrap, wrapped } from "../syntax/nodes.js";
import { identifiersIn, isGlobal } from "../syntax/scopes.js";
import { perNode, type ScriptSource, sourceOf } from "../syntax/source.js";
import { type ChangeSite, changesFor, importAt, stateAt } from "./global-changes.js";
import { callsBetweenTests, methodsIn } from "./hooks.js";
import { isPlainWrite } from "./writes.js";

const every = (...kinds: StateKind[]): StateId[] => kinds.map((kind) => ({ kind, key: [] }));
const DO_MOCK: StateId[] = [{ kind: "module-mock", key: ["runner.mocker.doMock"] }];

/** What each of the runner's functions restores. These also count in set-up files and settings. */
const RUNNER_RESETS = Object.entries({
  restoreAllMocks: every("spy", "replaced-property", "mock-result", "mock-calls"),
  resetAllMocks: every("mock-result", "mock-calls"),
  clearAllMocks: every("mock-calls"),
  unstubAllEnvs: every("environment-stub"),
  unstubAllGlobals: every("global-stub"),
  useRealTimers: every("fake-timers"),
  resetModules: DO_MOCK,
});

/** These restore a single mock. We do not track which, so they count only in code that runs for the test. */
const SINGLE_RESETS = Object.entries({
  mockRestore: every("spy", "mock-result", "mock-calls"),
  mockReset: every("mock-result", "mock-calls"),
  mockClear: every("mock-calls"),
  restore: every("replaced-property"),
  doUnmock: DO_MOCK,
  dontMock: DO_MOCK,
  isolateModules: DO_MOCK,
  isolateModulesAsync: DO_MOCK,
});

export function globalRestoresOf(context: Context, test: OutlineItem): GlobalRestore[] {
  const source = sourceOf(test.node);
  const bodies = traceTest(context, test).bodies.filter((body) => context.isTestSide(sourceOf(body).path));
  const isCalled = (name: string) => bodies.some((body) => methodsIn(context, body).has(name));
  const reset = [
    ...RUNNER_RESETS.flatMap(([name, states]) =>
      callsBetweenTests(context, test).has(name) || isCalled(name) ? states : [],
    ),
    ...SINGLE_RESETS.flatMap(([name, states]) => (isCalled(name) ? states : [])),
    ...(bodies.some(hasUsingDeclaration) ? every("spy") : []),
  ];
  const changes = changesFor(context, test);
  const changed = new Set(changes.map(({ fact }) => fact.state.kind));
  const files =
    changed.has("environment") || changed.has("environment-stub") ? [source, ...setupOf(context, source.path)] : [];
  return [
    ...reset.map((state) => ({ state, isCertain: true })),
    ...changes.flatMap(restoreByWrite),
    ...files
      .flatMap((file) => environmentWritesIn(context, file))
      .flatMap(({ owner, restore }) => (!owner || owner === test ? restore : [])),
  ].filter(({ state }) => changed.has(state.kind));
}

const hasUsingDeclaration = perNode((body: ts.Node) =>
  findAll(body, ts.isVariableDeclarationList).some(({ flags }) => (flags & ts.NodeFlags.Using) !== 0),
);

/** A second write undoes the first if it deletes, or if its value could be a saved one. */
function restoreByWrite({ node, fact: { state, by } }: ChangeSite): GlobalRestore[] {
  if (state.kind !== "global" && state.kind !== "environment" && state.kind !== "working-folder") return [];
  const { parent } = wrapped(node);
  const value = ts.isCallExpression(node) ? node.arguments[0] : isAssignment(parent) ? unwrap(parent.right) : undefined;
  const restores = value
    ? !ts.isLiteralExpression(value) && !ts.isTemplateExpression(value) && !isFunction(value)
    : ts.isDeleteExpression(parent) || ts.isCallExpression(parent);
  // Two computed keys may differ, but a teardown is there to cover them.
  const isCertain = !state.key.includes(null) || by === "teardown";
  return restores ? [{ state, isCertain, isInProduction: by === "production", except: extentOf(node) }] : [];
}

/** Anything in a file's functions that may restore the environment, with the test that it is in. */
const environmentWritesIn = perCodebase((context: Context, { ast }: ScriptSource) => {
  const roots = [...identifiersIn(ast).values()].flat().filter((node) => isGlobal(node) || importAt(node));
  const writes = roots.flatMap((root) => {
    const chain = accessChain(root);
    const isArgument = ts.isCallExpression(chain.parent) && chain.parent.expression !== chain;
    if (!(isArgument || isPlainWrite(root)) || !ts.findAncestor(root, isFunction)) return [];
    const state = stateAt(context, chain);
    // A function that gets all of `process.env` may write to it.
    if (state.kind !== "environment" || !(isPlainWrite(root) || state.key.length === 0)) return [];
    const item = itemOf(context, root);
    const restore: GlobalRestore = { state, isCertain: false, except: extentOf(chain) };
    return { owner: item?.role === "test" ? item : undefined, restore };
  });
  const unstubbed = methodsIn(context, ast).has("unstubAllEnvs") ? every("environment-stub") : [];
  return [...writes, ...unstubbed.map((state) => ({ owner: undefined, restore: { state, isCertain: false } }))];
});

function extentOf(node: ts.Node): GlobalRestore["except"] {
  return { path: sourceOf(node).path, ...spanOf(node) };
}
