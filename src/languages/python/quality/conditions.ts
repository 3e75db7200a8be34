import type { Relation } from "../../../engine/facts/quality.js";
import { calleeName, positionalArguments, unparenthesized } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";

/** What an `assert`, an `if` or one of unittest's methods checks. */
export interface ConditionSyntax {
  readonly relation: Relation;
  readonly operands: readonly Node[];
}

const OPERATORS: readonly Relation[] = ["==", "!=", "is", "<", "<=", ">", ">="];
const METHODS: ReadonlyMap<string, Relation> = new Map([
  ["assertEqual", "=="],
  ["assertEquals", "=="],
  ["assertListEqual", "=="],
  ["assertDictEqual", "=="],
  ["assertNotEqual", "!="],
  ["assertIs", "is"],
  ["assertGreater", ">"],
  ["assertGreaterEqual", ">="],
  ["assertLess", "<"],
  ["assertLessEqual", "<="],
  ["assertIsInstance", "has type"],
]);
const UNARY_METHODS: ReadonlyMap<string, Relation> = new Map([
  ["assertFalse", "falsy"],
  ["assertIsNone", "null"],
  ["assertIsNotNone", "not null"],
]);
const MOCK_METHOD =
  /^assert_(not_(called|awaited)|any_(call|await)|has_(calls|awaits)|(called|awaited)(_once)?(_with)?)$/;

/** The conditions of an `assert` statement or of a call such as `self.assertEqual(…)`. All must hold. */
export function assertedConditions(assertion: Node): ConditionSyntax[] {
  if (assertion.type === "assert_statement") return assertion.children.slice(0, 1).flatMap(conditionsIn);
  const [name, operands] = [calleeName(assertion), positionalArguments(assertion).map(unparenthesized)];
  const mock = MOCK_METHOD.test(name) && (child(child(assertion, "function"), "object") ?? assertion);
  if (mock) return [{ relation: "called", operands: [mock] }];
  if (operands[0] && name === "assertTrue") return conditionsIn(operands[0]);
  const [unary, binary] = [UNARY_METHODS.get(name), METHODS.get(name)];
  return [{ relation: unary ?? binary ?? "other", operands: operands.slice(0, unary ? 1 : binary && 2) }];
}

export function conditionsIn(expression: Node): ConditionSyntax[] {
  const node = unparenthesized(expression);
  const parts = node.children.map(unparenthesized);
  const [left, operator, right] = parts;
  if (node.type === "not_operator") return [{ relation: "falsy", operands: parts }];
  if (left && right && operator?.type === "and") return [left, right].flatMap(conditionsIn);
  if (left && right && operator && node.type === "comparison_operator" && parts.length === 3) {
    if (right.type === "none" && operator.type.startsWith("is"))
      return [{ relation: operator.type === "is" ? "null" : "not null", operands: [left] }];
    return [{ relation: OPERATORS.find((known) => known === operator.type) ?? "other", operands: [left, right] }];
  }
  if (node.type === "call" && child(node, "function")?.text === "isinstance") {
    return [{ relation: "has type", operands: positionalArguments(node) }];
  }
  return [{ relation: "truthy", operands: [node] }];
}
