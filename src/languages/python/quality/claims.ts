import { calleeName, positionalArguments, unparenthesized } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";

/** What an `assert` or one of unittest's methods says, in one form. */
export interface Claim {
  /** A comparison's operator; or `true`, `false`, `is None`, `is not None`, `isinstance` or `other`. */
  readonly relation: string;
  readonly operands: readonly Node[];
}

const RELATIONS: ReadonlyMap<string, string> = new Map([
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
  ["assertIsInstance", "isinstance"],
]);

const CALL_ASSERTION =
  /^assert_(not_(called|awaited)|any_(call|await)|has_(calls|awaits)|(called|awaited)(_once)?(_with)?)$/;

/** `mock.assert_called_once()` and its kin. */
export function isCallAssertion(node: Node): boolean {
  return CALL_ASSERTION.test(calleeName(node));
}

/** The claims of an `assert` statement or of a call such as `self.assertEqual(…)`. All must hold. */
export function claimsOf(assertion: Node): Claim[] {
  if (assertion.type === "assert_statement") return assertion.children.slice(0, 1).flatMap(claimsIn);
  const [name, operands] = [calleeName(assertion), positionalArguments(assertion).map(unparenthesized)];
  const [first] = operands;
  if (first && name === "assertTrue") return claimsIn(first);
  if (first && name === "assertFalse") return [{ relation: "false", operands: [first] }];
  if (first && name === "assertIsNone") return [{ relation: "is None", operands: [first] }];
  if (first && name === "assertIsNotNone") return [{ relation: "is not None", operands: [first] }];
  const relation = RELATIONS.get(name);
  return [relation ? { relation, operands: operands.slice(0, 2) } : { relation: "other", operands }];
}

export function claimsIn(condition: Node): Claim[] {
  const node = unparenthesized(condition);
  const parts = node.children.map(unparenthesized);
  const [left, operator, right] = parts;
  if (node.type === "not_operator") return [{ relation: "false", operands: parts }];
  if (left && right && operator?.type === "and") return [left, right].flatMap(claimsIn);
  if (left && right && operator && node.type === "comparison_operator" && parts.length === 3) {
    const isNoneCheck = right.type === "none" && operator.type.startsWith("is");
    return [{ relation: operator.type + (isNoneCheck ? " None" : ""), operands: isNoneCheck ? [left] : [left, right] }];
  }
  if (node.type === "call" && child(node, "function")?.text === "isinstance") {
    return [{ relation: "isinstance", operands: positionalArguments(node) }];
  }
  return [{ relation: "true", operands: [node] }];
}
