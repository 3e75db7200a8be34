import { ts } from "ts-morph";
import { isPlainWrite } from "../state/writes.js";
import { valueOfProperty } from "../syntax/exports.js";
import { isAccess, isFunction, keyOf, memberName, unwrap } from "../syntax/nodes.js";
import { bindingOf, isConst, referencesTo } from "../syntax/scopes.js";
import type { CallStep } from "./calls.js";
import { type BranchCondition, operatorOf } from "./conditions.js";

// The literals that a test passes often decide which branch runs: `save(order, { dryRun: true })`.

/** The call through which a function was entered. Undefined for the code that a trace starts with. */
type CallContext = CallStep | undefined;

/** A primitive, or an object literal with the context in which it was written. */
type Literal =
  { readonly value: unknown } | { readonly object: ts.ObjectLiteralExpression; readonly context: CallContext };

const ABSENT: Literal = { value: undefined };
const MAX_HOPS = 12;

/** Whether a condition is met in a function that was called as `context` says. Undefined if unknown. */
export function isMet({ condition, equals, wanted }: BranchCondition, context: CallContext): boolean | undefined {
  const found = literalOf(condition, context, 0);
  const outcome = equals ? areEqual(found, literalOf(equals, context, 0), false) : truthOf(found);
  return outcome === undefined ? undefined : outcome === wanted;
}

function literalOf(expression: ts.Node, context: CallContext, hops: number): Literal | undefined {
  const node = unwrap(expression);
  const of = (inner: ts.Node) => literalOf(inner, context, hops + 1);
  if (hops > MAX_HOPS) return undefined;
  if (ts.isStringLiteralLike(node)) return { value: node.text };
  if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
  if (node.kind === ts.SyntaxKind.NullKeyword) return { value: null };
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { value: true };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { value: false };
  if (ts.isObjectLiteralExpression(node)) return { object: node, context };
  if (isAccess(node)) return fieldOf(of(node.expression), memberName(node), hops);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    const truth = truthOf(of(node.operand));
    return truth === undefined ? undefined : { value: !truth };
  }
  if (ts.isBinaryExpression(node)) return applyOperator(node, of);
  if (!ts.isIdentifier(node)) return undefined;
  const binding = bindingOf(node);
  if (!binding) return node.text === "undefined" ? ABSENT : undefined;
  return referencesTo(binding).some(isPlainWrite)
    ? undefined
    : literalOfDeclaration(binding.declaration, context, hops + 1);
}

function literalOfDeclaration(node: ts.Node, context: CallContext, hops: number): Literal | undefined {
  if (ts.isVariableDeclaration(node)) {
    return isConst(node) && node.initializer ? literalOf(node.initializer, context, hops) : undefined;
  }
  if (!(ts.isParameter(node) || ts.isBindingElement(node)) || node.dotDotDotToken) return undefined;
  const given = ts.isParameter(node)
    ? argumentFor(node, context, hops)
    : fieldOf(literalOfDeclaration(node.parent.parent, context, hops), keyOf(node.propertyName ?? node.name), hops);
  return given === ABSENT && node.initializer ? literalOf(node.initializer, context, hops) : given;
}

function argumentFor(parameter: ts.ParameterDeclaration, context: CallContext, hops: number): Literal | undefined {
  const owner = parameter.parent;
  if (!context?.call.bodies.includes(owner) || !isFunction(owner)) return undefined;
  const { node, callee } = context.call;
  const isDirect = (ts.isCallExpression(node) || ts.isNewExpression(node)) && node.expression === callee;
  if (!isDirect || /^(call|apply)$/.test(memberName(callee) ?? "") || node.arguments?.some(ts.isSpreadElement))
    return undefined;
  const argument = node.arguments?.[owner.parameters.filter(({ name }) => keyOf(name) !== "this").indexOf(parameter)];
  return argument ? literalOf(argument, context.from, hops) : ABSENT;
}

function fieldOf(owner: Literal | undefined, key: string | undefined, hops: number): Literal | undefined {
  if (!owner || key === undefined || !("object" in owner)) return owner === ABSENT ? ABSENT : undefined;
  const property = owner.object.properties.findLast(({ name }) => (keyOf(name) ?? key) === key);
  return property ? literalOf(valueOfProperty(property), owner.context, hops + 1) : ABSENT;
}

function applyOperator(node: ts.BinaryExpression, of: (operand: ts.Node) => Literal | undefined): Literal | undefined {
  const operator = operatorOf(node);
  const left = of(node.left);
  if (!left) return undefined;
  if (operator === "&&" || operator === "||") return truthOf(left) === (operator === "&&") ? of(node.right) : left;
  if (operator === "??") return areEqual(left, ABSENT, true) ? of(node.right) : left;
  const equal = /^[=!]==?$/.test(operator) ? areEqual(left, of(node.right), operator.length === 2) : undefined;
  return equal === undefined ? undefined : { value: equal === operator.startsWith("=") };
}

function areEqual(a: Literal | undefined, b: Literal | undefined, isLoose: boolean): boolean | undefined {
  if (!a || !b) return undefined;
  if (!("value" in a && "value" in b)) return "value" in a || "value" in b ? false : undefined;
  return isLoose ? (a.value ?? null) === (b.value ?? null) : a.value === b.value;
}

function truthOf(literal: Literal | undefined): boolean | undefined {
  return literal && ("object" in literal || Boolean(literal.value));
}
