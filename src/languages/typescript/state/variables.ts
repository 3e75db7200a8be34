import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import type { NamedState, StateUse } from "../../../engine/facts/state.js";
import type { Context } from "../context.js";
import { dependenciesOf } from "../discovery/dependencies.js";
import { itemOf, type OutlineItem, outlineOf } from "../discovery/outline.js";
import { bindingsOf, referencesIn } from "../discovery/references.js";
import { codeSummaryOf } from "../effects/calls.js";
import { traceCalls } from "../effects/trace-calls.js";
import { traceTest } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import { nameOfValue, valueOfBinding } from "../resolve/values.js";
import { accessChain, findAll, isAssignment, isFunction, isInside, memberName } from "../syntax/nodes.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { isCleanupList } from "./cleanup-list.js";
import { callsBetweenTests, eachHooksOf, methodsIn } from "./hooks.js";
import { mayChange, mutabilityOf, originOf } from "./mutability.js";
import { isAssigned, isPlainWrite } from "./writes.js";

interface VariableAccess {
  readonly variable: Binding;
  readonly mayWrite: boolean;
}

/** The variables that a test uses. To keep the facts small, those that no test of its file may write are left out. */
export function variableUses(context: Context, test: OutlineItem): StateUse[] {
  const written = writtenByTests(context, sourceOf(test.node));
  const accesses = accessesFor(context, test).filter(({ variable }) => written.has(variable));
  return unique(accesses.map(({ variable }) => variable)).map((variable) => ({
    state: stateOf(context, variable),
    lifetime: "file",
    access: accesses.some((access) => access.variable === variable && access.mayWrite) ? "may-write" : "read",
    isReset: isResetFor(context, test, variable),
  }));
}

const stateOf = perCodebase((context: Context, { name, scope }: Binding): NamedState => {
  const { path } = sourceOf(scope);
  const kind = context.isTestSide(path) ? "variable" : "production-variable";
  return { kind, key: [path, `${scope.pos}-${scope.end}`, name], name, detail: path };
});

function accessesFor(context: Context, test: OutlineItem): VariableAccess[] {
  return [
    ...dependenciesOf(context, test).flatMap((item) => variableAccessesIn(context, item)),
    ...traceTest(context, test).bodies.flatMap((body) => productionAccessesIn(context, body)),
  ];
}

const writtenByTests = perCodebase((context: Context, source: ScriptSource): ReadonlySet<Binding> => {
  const written = outlineOf(context, source).tests.flatMap((test) => writtenIn(accessesFor(context, test)));
  return new Set(written.filter((variable) => !isCleanupList(context, variable)));
});

function writtenIn(accesses: readonly VariableAccess[]): Binding[] {
  return accesses.filter(({ mayWrite }) => mayWrite).map(({ variable }) => variable);
}

/** The outer variables that an item uses. Filling one once, in the block that declares it, is not a write. */
export const variableAccessesIn: (context: Context, item: OutlineItem) => readonly VariableAccess[] = perCodebase(
  (context, item) =>
    referencesIn(item).flatMap(({ node, binding }) => {
      const variable = originOf(context, binding);
      if (!variable || binding.names.some((name) => name === node)) return [];
      const block = context.isTestSide(sourceOf(variable.scope).path)
        ? itemOf(context, variable.declaration)?.parent
        : undefined;
      if (block?.role === "hook") return [];
      const caller = ts.findAncestor(node, isFunction);
      const isInBeforeAll =
        item.parent?.call && nameOfValue(context, item.parent.call.expression) === "runner.beforeAll";
      const around = isInBeforeAll ? item.parent?.parent : item.parent;
      const runsOnce =
        /step|definition/.test(item.role) && around === block && !(caller && isInside(caller, item.node));
      return { variable, mayWrite: !runsOnce && mayChange(context, node, mutabilityOf(context, variable)) };
    }),
);

/** The module-level variables that a production function uses. A write in a branch counts as a cache: see caches.ts. */
const productionAccessesIn = perCodebase((context: Context, body: ts.Node): readonly VariableAccess[] => {
  if (context.isTestSide(sourceOf(body).path)) return [];
  return codeSummaryOf(context, body).uses.flatMap(({ node, conditional }) => {
    const binding = bindingOf(node);
    const variable = binding && ts.isSourceFile(binding.scope) ? originOf(context, binding) : undefined;
    const isVariable = variable && ts.isVariableDeclaration(variable.declaration);
    return isVariable ? { variable, mayWrite: !conditional && isPlainWrite(node) } : [];
  });
});

function isResetFor(context: Context, test: OutlineItem, variable: Binding): boolean {
  const first = referencesIn(test).find(({ binding }) => originOf(context, binding) === variable);
  if (first && isReset(first.node)) return true;
  if (eachHooksOf(context, test).some((hook) => resetBy(context, hook).has(variable))) return true;
  const calls = callsBetweenTests(context, test);
  if (!context.isTestSide(sourceOf(variable.scope).path)) return calls.has("resetModules");
  return (
    ["clearAllMocks", "resetAllMocks", "restoreAllMocks"].some((name) => calls.has(name)) &&
    holdsMocks(context, variable)
  );
}

const resetBy = perCodebase((context: Context, hook: ts.Node): ReadonlySet<Binding | undefined> => {
  const uses = traceCalls(context, [hook]).bodies.flatMap((body) => codeSummaryOf(context, body).uses);
  const bindings = uses.flatMap(({ node }) => (isReset(node) ? (bindingOf(node) ?? []) : []));
  return new Set(bindings.map((binding) => originOf(context, binding)));
});

/** `x = []`, `x.length = 0`, `x.clear()`, `x.mockReset()`. */
function isReset(use: ts.Node): boolean {
  const chain = accessChain(use);
  const { parent } = chain;
  const member = memberName(chain);
  if (ts.isCallExpression(parent)) return /^(clear|clean|reset|mock(Clear|Reset|Restore))/.test(member ?? "");
  if (!isAssigned(chain) || (member !== undefined && member !== "length")) return false;
  if (!isAssignment(parent)) return true;
  const binding = ts.isIdentifier(use) ? bindingOf(use) : undefined;
  const readsItself = binding && findAll(parent.right, ts.isIdentifier).some((node) => bindingOf(node) === binding);
  return parent.operatorToken.kind === ts.SyntaxKind.EqualsToken && !readsItself;
}

function holdsMocks(context: Context, variable: Binding): boolean {
  const value = valueOfBinding(context, variable);
  if (value.kind === "library") return value.name.startsWith("runner.mocker");
  return value.kind === "object" && methodsIn(context, value.node).has("fn");
}

/** Whether any code in its file may change what an item declares. */
export function isChanged(context: Context, item: OutlineItem): boolean {
  return bindingsOf(item).some((binding) => writtenInFile(context, sourceOf(item.node)).has(binding));
}

const writtenInFile = perCodebase(
  (context: Context, source: ScriptSource): ReadonlySet<Binding> =>
    new Set(outlineOf(context, source).items.flatMap((item) => writtenIn(variableAccessesIn(context, item)))),
);
