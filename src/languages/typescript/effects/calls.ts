import { ts } from "ts-morph";
import { lazy } from "../../../engine/collections.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { calleeOf, classHierarchyOf, nameOfValue, type ScriptValue, valueAt } from "../resolve/values.js";
import { isLoader } from "../syntax/imports.js";
import { accessChain, isAccess, isFunction, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { bindingOf } from "../syntax/scopes.js";
import { type BranchCondition, conditionsOf, isBranch } from "./conditions.js";
import { type ClassId, classesConstructedBy, declaredReceiverClass, isParameterDefault } from "./injection.js";
import { type CallKind, isBuiltInMethod, kindOfLibraryCall } from "./libraries.js";

export interface ResolvedCall {
  readonly node: ts.Node;
  /** The expression that is called, or passed as a callback. */
  readonly callee: ts.Node;
  readonly value: ScriptValue;
  /** The project's code that it runs. */
  readonly bodies: readonly ts.Node[];
  /** What it does outside the project's code. */
  readonly kind: CallKind;
  /** It is in a branch, or in a callback that may never be called. */
  readonly conditional: boolean;
  /** The conditions under which it runs. Undefined if conditions alone do not decide that. */
  conditions(): readonly BranchCondition[] | undefined;
  readonly declaredReceiver: ClassId | undefined;
  readonly constructs: readonly ClassId[];
}

/** A call that is reached, and the call that led to it. */
export interface CallStep {
  readonly call: ResolvedCall;
  readonly from?: CallStep | undefined;
  /** The test's arguments select every production branch on the way to it. */
  readonly certain: boolean;
  readonly inTests: boolean;
}

/** What a piece of code does when it runs, without the functions that it only defines. */
export interface CodeSummary {
  readonly calls: readonly ResolvedCall[];
  readonly uses: readonly { readonly node: ts.Identifier; readonly conditional: boolean }[];
}

/** Methods that store their callback for later. */
const DEFERRING =
  /^(on|once|addListener|addEventListener|subscribe|action|command|hook|use|get|post|put|patch|delete|all|catch)$/;
const DEFINES_FIXTURES = /^runner\.(it|test)\b.*\.extend$/;

export const codeSummaryOf: (code: Codebase, root: ts.Node) => CodeSummary = perCodebase((code, root) => {
  const calls: ResolvedCall[] = [];
  const uses: CodeSummary["uses"][number][] = [];
  const record = (node: ts.Node, callee: ts.Node, conditional: boolean) => {
    const value = calleeOf(code, callee);
    calls.push({
      node,
      callee,
      value,
      conditional: conditional || isParameterDefault(callee),
      conditions: lazy(() => (isParameterDefault(callee) || node === callee ? undefined : conditionsOf(node, root))),
      declaredReceiver: declaredReceiverClass(code, callee),
      constructs: ts.isNewExpression(node) ? classesConstructedBy(code, value) : [],
      bodies: bodiesOf(code, value),
      kind: kindOfCall(code, node, callee, value),
    });
  };

  const visit = (node: ts.Node, conditional: boolean): void => {
    if (ts.isTypeNode(node) || (node !== root && isOnlyDefined(node))) return;
    if (ts.isIdentifier(node)) uses.push({ node, conditional });
    else if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      if (isLoader(node.expression) && node.arguments?.every(ts.isStringLiteralLike)) return;
      const name = nameOfValue(code, node.expression);
      if (DEFINES_FIXTURES.test(name)) return;
      visit(node.expression, conditional);
      const defers = DEFERRING.test(memberName(node.expression) ?? "");
      for (const argument of node.arguments ?? []) {
        visit(argument, conditional || (defers && isFunction(argument)));
        if (isPassedAsCallback(code, argument, name)) record(argument, argument, conditional || defers);
      }
      record(node, node.expression, conditional);
      return;
    } else if (ts.isTaggedTemplateExpression(node)) record(node, node.tag, conditional);
    else if (ts.isJsxOpeningLikeElement(node) && !isHtmlTag(node.tagName)) record(node, node.tagName, conditional);
    ts.forEachChild(node, (child) => visit(child, conditional || isBranch(child)));
  };
  visit(root, false);
  return { calls, uses };
});

/** A named or returned function runs only where it is called. One in an argument or an array may run now. */
function isOnlyDefined(node: ts.Node): boolean {
  if (ts.isClassLike(node)) return true;
  if (!isFunction(node)) return false;
  let holder = wrapped(ts.isObjectLiteralExpression(node.parent) ? node.parent : node);
  while (ts.isPropertyAssignment(holder.parent)) holder = wrapped(holder.parent.parent);
  const { parent } = holder;
  return !(ts.isCallExpression(parent) || ts.isNewExpression(parent) || ts.isArrayLiteralExpression(parent));
}

function isPassedAsCallback(code: Codebase, argument: ts.Node, receiver: string): boolean {
  if (!ts.isIdentifier(argument) && !isAccess(argument)) return false;
  if (/^(runner\.mocker|util\.promisify)/.test(receiver)) return false;
  // `expect(save).toThrow()` calls `save`, and no other matcher does.
  if (receiver === "runner.expect" && !memberName(accessChain(argument.parent))?.startsWith("toThrow")) return false;
  return valueAt(code, argument).kind === "function";
}

/** JSX treats a lower-case tag as an HTML element, and any other as a component. */
function isHtmlTag(tag: ts.JsxTagNameExpression): boolean {
  return ts.isJsxNamespacedName(tag) || (ts.isIdentifier(tag) && /^[a-z]/.test(tag.text));
}

function bodiesOf(code: Codebase, value: ScriptValue): ts.Node[] {
  if (value.kind === "function") return [value.node];
  if (value.kind !== "class") return [];
  return classHierarchyOf(code, value.node)
    .flatMap((ancestor) => (ancestor.kind === "class" ? ancestor.node.members : []))
    .filter((member) => ts.isConstructorDeclaration(member) || ts.isPropertyDeclaration(member));
}

function kindOfCall(code: Codebase, call: ts.Node, callee: ts.Node, value: ScriptValue): CallKind {
  if (value.kind === "library") return kindOfLibraryCall(value, call);
  if (value.kind !== "unknown") return "pure";
  const inner = unwrap(callee);
  if (isAccess(inner)) {
    const method = memberName(inner) ?? "";
    if (method === "listen") return "listen";
    return isBuiltInMethod(method) || valueAt(code, inner.expression).kind === "data" ? "pure" : "unknown";
  }
  // A callback is analysed where it is passed.
  const declaration = ts.isIdentifier(inner) ? bindingOf(inner)?.declaration : undefined;
  return declaration && ts.isParameter(declaration) ? "pure" : "unknown";
}
