import { ts } from "ts-morph";
import { type Context, setupOf } from "../context.js";
import { closureOf } from "../discovery/closure.js";
import { outlineOf, type Piece, pieceOf } from "../discovery/outline.js";
import { bindingsOf, referencesIn } from "../discovery/references.js";
import { activityOf } from "../effects/calls.js";
import { reachOf } from "../effects/reach.js";
import { executedPart, runOf } from "../effects/run.js";
import { perCodebase } from "../resolve/codebase.js";
import { nameOfValue, valueOfBinding } from "../resolve/values.js";
import { accessChain, isAssignment, isFunction, isInside, memberName, walk } from "../syntax/nodes.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { isLitter } from "./cleanup-list.js";
import { mayChange, natureOf, originOf } from "./mutability.js";
import type { Shared } from "./shared.js";
import { isAssigned, isPlainWrite } from "./writes.js";

interface Touch {
  readonly variable: Binding;
  readonly changes: boolean;
}

/** The variables that one test may change and another sees, unless each test starts with them afresh. */
export function sharedVariables(context: Context, tests: readonly Piece[]): Shared[] {
  const users = new Map<Binding, Set<Piece>>();
  const changed = new Set<Binding>();
  for (const test of tests) {
    const inTests = closureOf(context, test).flatMap((piece) => touchesOf(context, piece));
    for (const { variable, changes } of [
      ...inTests,
      ...runOf(context, test).bodies.flatMap((body) => moduleTouches(context, body)),
    ]) {
      users.set(variable, (users.get(variable) ?? new Set()).add(test));
      if (changes) changed.add(variable);
    }
  }
  return [...changed].flatMap((variable) => {
    const sharers = [...(users.get(variable) ?? [])];
    if (isLitter(context, variable)) return [];
    if (sharers.length < 2 || sharers.every((test) => startsAfresh(context, test, variable))) return [];
    const { path } = sourceOf(variable.scope);
    const uncertain = !context.isTestSide(path);
    return {
      label: `the variable \`${variable.name}\`${uncertain ? ` of \`${path}\`` : ""}`,
      tests: sharers,
      uncertain,
    };
  });
}

/** The variables outside a piece that it uses. Filling one in the block that declares it is no change. */
export const touchesOf: (context: Context, piece: Piece) => readonly Touch[] = perCodebase((context, piece) =>
  referencesIn(piece).flatMap(({ node, binding }) => {
    const variable = originOf(context, binding);
    if (!variable || binding.names.some((name) => name === node)) return [];
    const block = context.isTestSide(sourceOf(variable.scope).path)
      ? pieceOf(context, variable.declaration)?.parent
      : undefined;
    if (block?.role === "hook") return [];
    const caller = ts.findAncestor(node, isFunction);
    const isInBeforeAll =
      piece.parent?.call && nameOfValue(context, piece.parent.call.expression) === "runner.beforeAll";
    const around = isInBeforeAll ? piece.parent?.parent : piece.parent;
    const runsOnce =
      /step|definition/.test(piece.role) && around === block && !(caller && isInside(caller, piece.node));
    return { variable, changes: !runsOnce && mayChange(context, node, natureOf(context, variable)) };
  }),
);

/** The module-level variables that a function of production code uses. A write in a branch is taken for a cache. */
const moduleTouches = perCodebase((context: Context, body: ts.Node): readonly Touch[] => {
  if (context.isTestSide(sourceOf(body).path)) return [];
  return activityOf(context, body).uses.flatMap(({ node, guarded }) => {
    const binding = bindingOf(node);
    const variable = binding && ts.isSourceFile(binding.scope) ? originOf(context, binding) : undefined;
    const isVariable = variable && ts.isVariableDeclaration(variable.declaration);
    return isVariable ? { variable, changes: !guarded && isPlainWrite(node) } : [];
  });
});

function startsAfresh(context: Context, test: Piece, variable: Binding): boolean {
  const first = referencesIn(test).find(({ binding }) => originOf(context, binding) === variable);
  if (first && isReset(first.node)) return true;
  const hooks = eachHooksOf(context, test);
  if (hooks.some((hook) => resetBy(context, hook).has(variable))) return true;
  const resets = resetsAround(context, test).join(" ");
  if (!context.isTestSide(sourceOf(variable.scope).path)) return /resetModules/.test(resets);
  return holdsMocks(context, variable) && /(clear|reset|restore)AllMocks/.test(resets);
}

/** The code of the hooks that run before or after each test. */
function eachHooksOf(context: Context, test: Piece): ts.Node[] {
  return closureOf(context, test).flatMap((piece) => (phaseOf(context, piece) === "each" ? executedPart(piece) : []));
}

/** How often a hook, or a statement in one, runs. */
export function phaseOf(context: Context, piece: Piece): "each" | "all" | undefined {
  const { role, call } = piece.role === "hook" ? piece : (piece.parent ?? piece);
  if (role !== "hook" || !call) return undefined;
  return nameOfValue(context, call.expression).endsWith("Each") ? "each" : "all";
}

/** The names of the calls that the runner's settings and the hooks make between tests. */
export const resetsAround: (context: Context, test: Piece) => readonly string[] = perCodebase((context, test) => {
  const { path } = sourceOf(test.node);
  const hooks = [...eachHooksOf(context, test), ...setupOf(context, path).map(({ ast }) => ast)];
  const called = hooks.flatMap((hook) => hook.getText().match(/\b(clear|reset|restore|unstub|useReal)\w+/g) ?? []);
  return [...context.collectorsOf(path).flatMap(({ resets }) => resets), ...called];
});

const resetBy = perCodebase((context: Context, hook: ts.Node): ReadonlySet<Binding | undefined> => {
  const uses = reachOf(context, [hook]).bodies.flatMap((body) => activityOf(context, body).uses);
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
  let readsItself = parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
  walk(parent.right, (node) => {
    readsItself ||= ts.isIdentifier(node) && node.text === use.getText() && bindingOf(node) !== undefined;
  });
  return !readsItself;
}

function holdsMocks(context: Context, variable: Binding): boolean {
  const value = valueOfBinding(context, variable);
  if (value.kind === "library") return value.name.startsWith("runner.mocker");
  return value.kind === "object" && /\.fn\(/.test(value.node.getText());
}

/** Whether any code in its file may change what a piece declares. */
export function isChanged(context: Context, piece: Piece): boolean {
  return bindingsOf(piece).some((binding) => changedIn(context, sourceOf(piece.node)).has(binding));
}

const changedIn = perCodebase((context: Context, source: ScriptSource): ReadonlySet<Binding> => {
  const touches = outlineOf(context, source).pieces.flatMap((piece) => touchesOf(context, piece));
  return new Set(touches.flatMap(({ variable, changes }) => (changes ? variable : [])));
});
