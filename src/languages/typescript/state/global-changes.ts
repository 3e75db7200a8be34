import { ts } from "ts-morph";
import type { GlobalChange, NamedState, StateKind } from "../../../engine/facts/state.js";
import { excerpt } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { dependenciesOf } from "../discovery/dependencies.js";
import { itemOf, type OutlineItem } from "../discovery/outline.js";
import { codeSummaryOf } from "../effects/calls.js";
import { traceTest } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import { constantOf, UNRESOLVED } from "../resolve/constants.js";
import { importOf, libraryName, type ScriptImport } from "../syntax/imports.js";
import {
  accessChain,
  isAccess,
  isAssignment,
  isInside,
  memberName,
  rootOf,
  stringOf,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { bindingOf, isGlobal } from "../syntax/scopes.js";
import { lineOf, sourceOf } from "../syntax/source.js";
import { hookAround } from "./hooks.js";
import { isPlainWrite } from "./writes.js";

/** A change to something that all tests of a file see: a global, the environment, the clock or a mock. */
export interface ChangeSite {
  /** The call, or the expression that is written to. */
  readonly node: ts.Node;
  readonly fact: GlobalChange;
  /** Only code that uses this property or export can see the change. Without one, any code can. */
  readonly member: string | undefined;
}

/** `nameAt` is the position of the argument that names what is changed. */
const CHANGING_CALLS: Readonly<Record<string, { readonly kind: StateKind; readonly nameAt?: number }>> = {
  "runner.mocker.spyOn": { kind: "spy", nameAt: 1 },
  "runner.mocker.replaceProperty": { kind: "replaced-property", nameAt: 1 },
  "runner.mocker.stubEnv": { kind: "environment-stub", nameAt: 0 },
  "runner.mocker.stubGlobal": { kind: "global-stub", nameAt: 0 },
  "runner.mocker.useFakeTimers": { kind: "fake-timers" },
  "runner.mocker.setSystemTime": { kind: "fake-timers" },
  "runner.mocker.doMock": { kind: "module-mock" },
  "runner.mocker.mock": { kind: "module-mock" },
  "runner.expect.extend": { kind: "matcher" },
  "runner.expect.addSnapshotSerializer": { kind: "serializer" },
  "process.chdir": { kind: "working-folder" },
};

/** The changes in all code that runs for a test. */
export const changesFor: (context: Context, test: OutlineItem) => readonly ChangeSite[] = perCodebase(
  (context, test) => {
    const mocks = dependenciesOf(context, test).flatMap(({ role, node, parent }) =>
      role === "mock" && parent ? node : [],
    );
    return [...traceTest(context, test).bodies, ...mocks].flatMap((body) => changesIn(context, body));
  },
);

const changesIn = perCodebase((context: Context, body: ts.Node): readonly ChangeSite[] => {
  const { calls, uses } = codeSummaryOf(context, body);
  const inTests = context.isTestSide(sourceOf(body).path);
  const byCalls = calls.flatMap(({ node, value }): ChangeSite[] => {
    if (!inTests || value.kind !== "library" || !ts.isCallExpression(node)) return [];
    const { kind, nameAt } = CHANGING_CALLS[value.name] ?? {};
    const [target] = node.arguments;
    if (!kind || (nameAt === 1 && target && isLocal(target, body))) return [];
    const name = nameAt === undefined ? undefined : stringOf(node.arguments[nameAt]);
    const key = nameAt === undefined ? (kind === "module-mock" ? [value.name] : []) : [name ?? null];
    return [siteOf(context, node, { kind, key, name }, name)];
  });
  const byNames = uses.flatMap(({ node, conditional }): ChangeSite[] => {
    if (conditional && !inTests) return [];
    const imported = inTests ? importAt(node) : undefined;
    if (!imported && !isGlobal(node)) return [];
    if (!isPlainWrite(node)) return imported ? mockUse(context, node, imported) : [];
    const chain = accessChain(node);
    const site = siteOf(context, unwrap(chain), stateAt(context, chain), memberName(chain));
    const isSet = isAssignment(chain.parent) && chain.parent.left === chain;
    return [{ ...site, fact: { ...site.fact, mayBeRestore: !isSet } }];
  });
  return [...byCalls, ...byNames];
});

export function importAt(node: ts.Node): ScriptImport | undefined {
  const binding = ts.isIdentifier(node) ? bindingOf(node) : undefined;
  return binding && importOf(binding);
}

/** The state that `a.b.c` names, where `a` is a global or an import. */
export function stateAt(context: Context, chain: ts.Node): NamedState {
  const key: (string | null)[] = [];
  let node = unwrap(chain);
  for (; libraryName(node) !== "process.env"; node = unwrap(node.expression)) {
    if (!isAccess(node)) {
      const imported = importAt(node);
      const root = imported ? [moduleId(context, imported), ...imported.members] : [node.getText()];
      return { kind: "global", key: [...root, ...key], name: excerpt(chain.getText()) };
    }
    const name = ts.isElementAccessExpression(node) ? constantOf(context, node.argumentExpression) : node.name.text;
    key.unshift(typeof name === "string" && !name.includes(UNRESOLVED) ? name : null);
  }
  return { kind: "environment", key, name: key[0] ?? undefined };
}

function moduleId(context: Context, { specifier }: ScriptImport): string {
  return context.resolve(specifier.text, sourceOf(specifier).path) ?? specifier.text;
}

function siteOf(context: Context, node: ts.Node, state: NamedState, member: string | undefined): ChangeSite {
  const at = { path: sourceOf(node).path, line: lineOf(node), offset: node.getStart(), text: excerpt(node.getText()) };
  return { node, member, fact: { state, by: authorOf(context, node), at } };
}

function authorOf(context: Context, node: ts.Node): GlobalChange["by"] {
  if (!context.isTestSide(sourceOf(node).path)) return "production";
  const item = itemOf(context, node);
  if (item?.role === "test") return "test";
  const hook = item && hookAround(context, item);
  if (!hook) return "module";
  return hook.isBefore ? (hook.item.parent ? "setup" : "global-setup") : "teardown";
}

/** `save.mockReturnValue(…)` sets the result of an imported mock. `expect(save).toHaveBeenCalled()` reads its calls. */
function mockUse(context: Context, node: ts.Identifier, imported: ScriptImport): ChangeSite[] {
  const chain = accessChain(node);
  const isArgument = ts.isCallExpression(chain.parent) && chain.parent.expression !== chain;
  const method = unwrap(isArgument ? accessChain(wrapped(chain.parent)) : chain);
  if (!isAccess(method)) return [];
  const kind = mockStateOf(memberName(method) ?? "");
  if (!kind) return [];
  const owner = memberName(unwrap(method.expression));
  const property =
    owner === undefined || owner === "not" ? (isArgument ? memberName(unwrap(chain)) : undefined) : owner;
  const name = property ?? imported.members.at(-1);
  // Each importer chooses its own name for a default export, so any code may use it.
  const member = name === "default" ? undefined : name;
  const state = { kind, key: [member ?? moduleId(context, imported)], name: property ?? node.text };
  return [siteOf(context, node, state, member)];
}

function mockStateOf(method: string): StateKind | undefined {
  if (/^mock(Implementation|Re[a-z]+Value)$/.test(method)) return "mock-result";
  return /^(toHaveBeen\w*Called|toBeCalled)/.test(method) ? "mock-calls" : undefined;
}

/** Whether an expression names an object that belongs to the test and ends with it. */
function isLocal(target: ts.Node, body: ts.Node): boolean {
  const root = rootOf(target);
  const binding = ts.isIdentifier(root) ? bindingOf(root) : undefined;
  if (!binding || importOf(binding) || (isAccess(target) && memberName(target) === "prototype")) return false;
  return isInside(binding.scope, body) || !ts.isSourceFile(binding.scope);
}
