import { ts } from "ts-morph";
import { codeSummaryOf } from "../effects/calls.js";
import { type CallKind, MUTATORS } from "../effects/libraries.js";
import { traceCalls } from "../effects/trace-calls.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { valueOfBinding } from "../resolve/values.js";
import { mayChange, mutabilityOf, originOf } from "../state/mutability.js";
import { isAssigned, isPlainWrite } from "../state/writes.js";
import { importOf } from "../syntax/imports.js";
import { isAssignment, isFunction, isInside, memberName, rootOf, unwrap } from "../syntax/nodes.js";
import { type Binding, bindingOf, isGlobal } from "../syntax/scopes.js";
import type { OutlineItem } from "./outline.js";

const INERT_CALLS: ReadonlySet<CallKind> = new Set(["read", "temporary", "unknown"]);

/** Whether the code has no side effects, so that it can be left out where its result is not used. */
const isInert: (code: Codebase, node: ts.Node) => boolean = perCodebase((code, node) => {
  if (isFunction(node) || ts.isClassLike(node)) return true;
  const { externalCalls, bodies } = traceCalls(code, [node]);
  if (externalCalls.some(({ call, certain }) => certain && !INERT_CALLS.has(call.kind))) return false;
  return !bodies.some((body) =>
    codeSummaryOf(code, body).uses.some(({ node: use, conditional }) => {
      if (body !== node && conditional) return false;
      if (isGlobal(use)) return isPlainWrite(use);
      const binding = bindingOf(use);
      if (!binding || isInside(binding.scope, body) || binding.names.includes(use)) return false;
      if (body !== node) return ts.isSourceFile(binding.scope) && isPlainWrite(use);
      const origin = originOf(code, binding);
      return mayChange(code, use, origin ? mutabilityOf(code, origin) : "fixed");
    }),
  );
});

/** The variables that a step sets, if it does nothing else. A test that uses none of them does not need the step. */
export const variablesSetBy = perCodebase((code: Codebase, { role, node, parent }: OutlineItem): readonly Binding[] => {
  if (role !== "step" || !ts.isExpressionStatement(node)) return [];
  const expression = unwrap(node.expression);
  const isMutator = ts.isCallExpression(expression) && MUTATORS.test(memberName(expression.expression) ?? "");
  if (!isMutator && !isAssignment(expression)) return [];
  const [target, values] = ts.isCallExpression(expression)
    ? [expression.expression, expression.arguments]
    : [unwrap(expression.left), [expression.right]];
  const isPattern = ts.isObjectLiteralExpression(target) || ts.isArrayLiteralExpression(target);
  const roots = isPattern
    ? codeSummaryOf(code, target)
        .uses.map((use) => use.node)
        .filter((use) => bindingOf(use) && isAssigned(use))
    : [rootOf(target)];
  const bindings = roots.map(bindingOf);
  const isOwn = (binding: Binding | undefined): binding is Binding =>
    binding !== undefined &&
    binding.scope !== (parent?.role === "hook" ? parent.body : undefined) &&
    ts.isVariableDeclaration(binding.declaration) &&
    !importOf(binding) &&
    (isPattern || ts.isIdentifier(target) || isOwnData(code, binding));
  return bindings.every(isOwn) && values.every((value) => isInert(code, value)) ? bindings : [];
});

/** Whether the file created the data itself. False for an alias of `process.env` or of an import. */
function isOwnData(code: Codebase, binding: Binding): boolean {
  const value = valueOfBinding(code, binding);
  const { initializer } = binding.declaration as ts.VariableDeclaration;
  const isAlias = initializer !== undefined && ts.isIdentifier(rootOf(initializer));
  return !isAlias && value.kind !== "unknown" && mutabilityOf(code, binding) === "data";
}

/** Whether an item affects every test in its block, even tests that do not refer to it. */
export const affectsAllTests: (code: Codebase, item: OutlineItem) => boolean = perCodebase((code, item) => {
  switch (item.role) {
    case "mock":
      return true;
    case "step":
      return variablesSetBy(code, item).length === 0;
    case "hook":
      return item.children.length === 0;
    case "definition":
      return ts.isVariableDeclaration(item.node) && !isInert(code, item.node);
    default:
      return false;
  }
});
