import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import type { NamedState, StateUse } from "../../../engine/facts/state.js";
import { excerpt } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { dependenciesOf } from "../discovery/dependencies.js";
import { type OutlineItem, outlineOf } from "../discovery/outline.js";
import { affectsAllTests } from "../discovery/side-effects.js";
import { codeSummaryOf } from "../effects/calls.js";
import type { CallKind } from "../effects/libraries.js";
import { traceCalls } from "../effects/trace-calls.js";
import { executedPart, traceTest } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import { constantOf, UNRESOLVED } from "../resolve/constants.js";
import { nameOfValue } from "../resolve/values.js";
import { foldersOf } from "../scripts.js";
import { argumentsOf } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { isCleanupList } from "./cleanup-list.js";
import { hookAround } from "./hooks.js";
import { variableAccessesIn } from "./variables.js";

const CHANGES_RESOURCE: readonly CallKind[] = ["write", "listen", "process", "database"];

/** The code that sets something up once for several tests, such as a `beforeAll`. */
export function setupUses(context: Context, test: OutlineItem): StateUse[] {
  const steps = dependenciesOf(context, test).filter((item) => setsUpOnce(context, item));
  return unique(steps.map((step) => hookAround(context, step)?.item ?? step)).map(({ role, call, node }) => {
    const hook = role === "hook" ? call?.expression : undefined;
    const key = [sourceOf(node).path, String(node.pos)];
    const state: NamedState = { kind: hook ? "hook" : "statement", key, name: excerpt((hook ?? node).getText()) };
    return { state, lifetime: "file", access: "write" };
  });
}

const setsUpOnce = perCodebase((context: Context, item: OutlineItem): boolean => {
  const runs = hookAround(context, item)?.runs;
  if (runs === "each" || !affectsAllTests(context, item)) return false;
  const parts = executedPart(item);
  if (runs === "once") {
    const variables = variableAccessesIn(context, item).filter(
      ({ variable }) =>
        ts.isVariableDeclaration(variable.declaration) && context.isTestSide(sourceOf(variable.scope).path),
    );
    if (variables.length > 0 && variables.every(({ variable }) => isCleanupList(context, variable))) return false;
    const calls = parts.flatMap((part) => codeSummaryOf(context, part).calls);
    return calls.some(({ value }) => value.kind !== "library" || !value.name.startsWith("runner."));
  }
  return traceCalls(context, parts).externalCalls.some(
    ({ call, certain }) =>
      certain &&
      (CHANGES_RESOURCE.includes(call.kind) ||
        call.kind === "browser" ||
        /^runner\.\w+All$/.test(nameOfValue(context, call.callee))),
  );
});

/** Databases, and files and ports with fixed names. After a split, the parts would use them at the same time. */
export function resourceUses(context: Context, test: OutlineItem): StateUse[] {
  if (!anyTestChangesResource(context, sourceOf(test.node))) return [];
  const access = changesResource(context, test) ? "may-write" : "read";
  const states = traceTest(context, test).bodies.flatMap((body) => resourcesIn(context, body));
  return unique(states).map((state) => ({ state, lifetime: "file", access }));
}

function changesResource(context: Context, test: OutlineItem): boolean {
  return traceTest(context, test).externalCalls.some(({ call }) => CHANGES_RESOURCE.includes(call.kind));
}

const anyTestChangesResource = perCodebase((context: Context, source: ScriptSource) =>
  outlineOf(context, source).tests.some((test) => changesResource(context, test)),
);

const DATABASE: NamedState = { kind: "database", key: [] };

const resourcesIn = perCodebase((context: Context, body: ts.Node): readonly NamedState[] => {
  const inTests = context.isTestSide(sourceOf(body).path);
  const known = (name: string) =>
    name === "os.tmpdir" ? "/tmp" : name === "process.cwd" ? `/${context.project.root}` : UNRESOLVED;
  return codeSummaryOf(context, body).calls.flatMap(({ node, kind, bodies }): NamedState[] => {
    const [first] = argumentsOf(node);
    if (kind === "database") return [DATABASE];
    if (!inTests && bodies.length > 0) return [];
    const isHelper = bodies.some((inner) => context.isTestSide(sourceOf(inner).path));
    if (!first || isHelper || (bodies.length === 0 && kind === "pure")) return [];
    const value = constantOf(context, first, known);
    if (typeof value !== "number" && (typeof value !== "string" || value.includes(UNRESOLVED))) return [];
    const kinds = [
      kind,
      ...traceCalls(context, bodies).externalCalls.flatMap(({ call, certain }) => (certain ? call.kind : [])),
    ];
    if (typeof value === "number") {
      return value > 0 && kinds.includes("listen") ? [{ kind: "port", key: [`${value}`], name: `${value}` }] : [];
    }
    const isData = [value, value.slice(1)].some((path) => context.tree.has(path) || foldersOf(context.tree).has(path));
    const isPath = kind !== "pure" || /^[^\s{]*[./]\w[^\s]*$/.test(value);
    if (!isPath || !(kinds.includes("write") || (kinds.includes("read") && !isData))) return [];
    const path = value.replace(/^\.\//, "");
    return [{ kind: "path", key: path.split("/"), name: path.replace(/^\//, "") }];
  });
});
