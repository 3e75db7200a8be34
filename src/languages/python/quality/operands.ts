import { groupBy, memoize, numbering, unique } from "../../../engine/collections.js";
import type { Condition, Operand, OperandRole, Relation } from "../../../engine/facts/quality.js";
import { hierarchyOf, membersOf } from "../resolve/classes.js";
import type { ModuleNode, PythonProgram } from "../resolve/program.js";
import { argumentsOf, calleeName, dottedParts, unparenthesized, withoutCall } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import { type ConditionSyntax, conditionsIn } from "./conditions.js";
import { declaredDefaultAt } from "./declared-defaults.js";
import type { MockGraph } from "./mock-graph.js";
import { isCalledOnlyByTest, stubbedValueOf } from "./stubbed-values.js";
import { attributeName, isLiteral, isScalar, literalText, nodesIn, normalizedCode } from "./syntax-queries.js";
import { followVariables } from "./variables.js";

const MISSPELLED_ASSERTION = /^(not_called|(called|awaited)_(once|with|once_with)|has_calls|any_call)$/;

/** Turns the conditions of one test into facts. */
export function conditionReader(program: PythonProgram, test: ModuleNode, graph: MockGraph | undefined) {
  const numberOf = numbering<unknown>();

  function valueAt(expression: Node, frame = graph?.test): string {
    const node = followVariables(expression);
    const value = frame && graph?.valueOf({ frame, node });
    // A parameter can get a literal from a fixture. An attribute that was given one may have changed since.
    const literal = literalText(node.type === "identifier" && value?.kind === "other" ? value.origin.node : node);
    return literal ?? `#${numberOf(value ?? node)}`;
  }

  function operandAt(node: Node, relation: Relation, other: Node | undefined): Operand {
    const code = normalizedCode(node);
    const operand = { code: numberOf(code), value: valueAt(node) };
    if (relation === "called")
      return graph && isCalledOnlyByTest(graph, node) ? { ...operand, role: "called-by-test" } : operand;
    const stubbed = graph && stubbedValueOf(graph, node);
    return {
      ...operand,
      // The test can change a list that it keeps in a variable.
      isConstant: isLiteral(node) || isScalar(followVariables(node)),
      truth: truthOf(node),
      reference: other && normalizedCode(other) === code ? referenceAt(program, test, node, relation) : undefined,
      role: roleOf(node),
      stubbedValue: stubbed && valueAt(stubbed.node, stubbed.frame),
      declaredDefault: declaredDefaultAt(program, test, node),
    };
  }

  return function read({ relation, operands }: ConditionSyntax): Condition {
    const [left, right] = operands;
    if (!left || relation === "other") return { relation, operands: [] };
    if (/^(is|==)$/.test(relation) && calleeName(left) === "type") return { relation: "has type", operands: [] };
    const facts = operands.map((node) => operandAt(node, relation, node === left ? right : undefined));
    const condition = { relation, operands: facts };
    if (relation !== "truthy" || left.type !== "boolean_operator") return condition;
    const sides = left.children.filter(({ field }) => field !== "operator").map(conditionsIn);
    return { ...condition, alternatives: sides.flatMap((side) => (side.length === 1 ? side.map(read) : [])) };
  };
}

function truthOf(written: Node): boolean | undefined {
  const node = isScalar(followVariables(written)) ? followVariables(written) : unparenthesized(written);
  if (node.type === "false" || node.type === "none") return false;
  if (/^(tuple|list)$/.test(node.type)) return node.children.some(({ type }) => type !== "list_splat") || undefined;
  if (node.type === "string") return node.children.some(({ type }) => type === "string_content") || undefined;
  if (node.type === "integer") return Number(node.text) > 0 || undefined;
  return /^(true|lambda|generator_expression)$/.test(node.type) || undefined;
}

function roleOf(node: Node): OperandRole | undefined {
  const value = followVariables(node);
  if (child(value, "function")?.text === "len" && argumentsOf(value).length === 1) return "length";
  if (node.text === "object") return "any-type";
  const isUncalledAssertion = /^assert_(not_)?called/.test(attributeName(node));
  const isMisspelled = MISSPELLED_ASSERTION.test(attributeName(withoutCall(node)));
  return isUncalledAssertion || isMisspelled ? "mock-attribute" : undefined;
}

/** For a value that is compared with itself. Undefined if that runs a property or `__eq__` of the project. */
function referenceAt(program: PythonProgram, test: ModuleNode, value: Node, relation: Relation): Operand["reference"] {
  const [head, attribute] = dottedParts(value) ?? [];
  if (!head) return undefined;
  const reference = attribute ? "attribute" : "name";
  if (relation === "is") return reference;
  const definition = program.definition(test.module, child(followVariables(head), "function") ?? head);
  if (definition?.node.type === "class_definition") {
    const hierarchy = hierarchyOf(program, definition);
    const members = membersOf(hierarchy);
    const runsCode = attribute
      ? members.get(attribute.text)?.node.parent?.type === "function_definition"
      : members.has("__eq__") || hierarchy.externalBases.length > 0;
    if (runsCode) return undefined;
  }
  // Among other comparisons of the same value, it is one row in a table of equalities.
  return (comparisonsIn(test.node).get(normalizedCode(value))?.length ?? 0) <= 1 ? reference : undefined;
}

/** How often a test compares each expression with one that is not a literal. */
const comparisonsIn = memoize((test: Node) => {
  const methods = nodesIn(test, "call").filter((call) => /^assert\w*(Equal|Less|Greater)/.test(calleeName(call)));
  const operators = nodesIn(test, "comparison_operator");
  const comparisons = [
    ...methods.map((call) => argumentsOf(call).slice(0, 2)),
    ...operators.map(({ children }) => children.filter(({ field }) => field !== "operators")),
  ];
  const pairs = comparisons.filter((pair) => !pair.some(isLiteral));
  const sides = pairs.flatMap((pair) => unique(pair.map((side) => normalizedCode(side))));
  return groupBy(sides, (code) => code);
}, new WeakMap());
