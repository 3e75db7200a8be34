import { interner, memoize } from "../../../engine/collections.js";
import type { Assertion } from "../../../engine/facts/quality.js";
import type { TestSetup } from "../discovery/setup.js";
import type { ModuleNode, PythonProgram } from "../resolve/program.js";
import { calleeName } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { isSelf } from "./arguments.js";
import { assertedConditions, type ConditionSyntax } from "./conditions.js";
import type { MockGraph } from "./mock-graph.js";
import { conditionReader } from "./operands.js";
import { attributeName, hasCallTo, headOf, nodesIn, receiverOf, snippetOf } from "./syntax-queries.js";
import { followVariables, inputsOf, isParameter } from "./variables.js";

const ASSERTING =
  /^_*(assert|(check|verify|expect)(_|[A-Z]|$))|^(raises|warns|deprecated_call|fail|fnmatch_lines|RaisesGroup)$/;
const CALL_RECORD = /^((call|await)_args(_list)?|mock_calls|method_calls|await_count)$/;
/** Hand-written fakes have these attributes too. */
const CALL_COUNT = /^(called|call_count)$/;

export function assertionsIn(
  program: PythonProgram,
  test: ModuleNode,
  setup: TestSetup,
  graph: MockGraph | undefined,
): Assertion[] {
  const { module, node: definition } = test;
  const body = child(definition, "body");
  if (definition.type !== "function_definition" || !body) return [];
  const read = conditionReader(program, test, graph);
  const readCondition = (syntax: ConditionSyntax) => internerFor(program)(read(syntax));

  function readsCalls(operand: Node): boolean {
    const attributes = inputsOf(operand).flatMap((node) => nodesIn(node, "attribute"));
    return attributes.some((node) =>
      CALL_COUNT.test(attributeName(node))
        ? graph?.valueInTest(child(node, "object"))?.kind === "mock"
        : CALL_RECORD.test(attributeName(node)),
    );
  }

  /** Whether it comes from a function of the project, as in `mock.call_args[0][0] is result`. */
  function isResult(operand: Node): boolean {
    const value = followVariables(headOf(operand));
    const callee = program.definition(module, child(value, "function"));
    return value.type === "await" || (callee?.node.type === "function_definition" && !callee.module.isTestSide);
  }

  function isAboutCalls({ relation, operands }: ConditionSyntax): boolean {
    if (relation === "called") return true;
    return operands.some(readsCalls) && operands.every((node) => readsCalls(node) || !isResult(node));
  }

  const calls = nodesIn(body, "call").filter((call) => mayAssert(program, setup, { module, node: call }));
  const raises = nodesIn(body, "raise_statement").filter(
    (node) => enclosing(node, "function_definition") === definition,
  );
  return [...nodesIn(body, "assert_statement"), ...calls, ...raises]
    .sort((a, b) => a.start - b.start)
    .map((node) => {
      const conditions = assertedConditions(node);
      const kind = conditions.every(isAboutCalls) ? "call" : "value";
      return { ...snippetOf({ module, node }), kind, conditions: conditions.map(readCondition) };
    });
}

/** True for an assertion function, and for a helper, a helper class or a fixture that contains an assertion. */
function mayAssert(program: PythonProgram, setup: TestSetup, { module, node: call }: ModuleNode): boolean {
  const callee = child(call, "function");
  if (!callee) return false;
  if (ASSERTING.test(calleeName(call))) return program.definition(module, callee)?.module.isTestSide !== false;
  const head = headOf(followVariables(headOf(callee)));
  const asserts = (helper: ModuleNode | undefined) => !!helper?.module.isTestSide && hasAssertion(helper.node);
  if (isSelf(receiverOf(call))) return asserts(setup.method(attributeName(callee)));
  if (isParameter(head)) return asserts(setup.fixtureFor(head.text)?.code);
  return asserts(program.definition(module, callee) ?? program.definition(module, head));
}

const hasAssertion = memoize(
  (definition: Node) => nodesIn(definition, "assert_statement").length > 0 || hasCallTo(definition, ASSERTING),
  new WeakMap(),
);

const internerFor = memoize((_: PythonProgram) => interner(), new WeakMap());
