import { onlyItem } from "../../../engine/collections.js";
import { contains } from "../../../engine/tree/edits.js";
import { calleeName, dottedParts, unparenthesized } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { isSelf } from "./arguments.js";
import { mockCallAt, mockLibraryName } from "./mock-calls.js";
import type { FrameNode, MockGraph, MockObject } from "./mock-graph.js";
import { attributeName, awaited, headOf, nodesIn } from "./syntax-queries.js";
import { followVariables } from "./variables.js";

/** The value that test code stored in the mock that this expression of the test calls or reads. */
export function stubbedValueOf(graph: MockGraph, expression: Node): FrameNode | undefined {
  const value = followVariables(expression);
  const node = unparenthesized(awaited(value) ?? value);
  const isCall = node.type === "call";
  const mock = directMockAt(graph, child(node, isCall ? "function" : "object"));
  if (!mock || graph.assignedTo(mock, "side_effect").length > 0) return undefined;
  const [head, ...path] = dottedParts(child(node, "function")) ?? [];
  const isNested = mock.parent?.parent || (path.length > 1 && graph.valueInTest(head)?.kind === "mock");
  // Code that receives a mock may change its attributes, including nested mocks, but rarely changes its results.
  if ((!isCall || isNested) && !runsOnlyMocks(graph)) return undefined;
  return onlyItem(graph.assignedTo(mock, isCall ? "return_value" : attributeName(node)));
}

/** Whether the test calls this mock itself and runs no other code. */
export function isCalledOnlyByTest(graph: MockGraph, expression: Node): boolean {
  const mock = graph.valueInTest(expression);
  const callsIt = (call: Node) => directMockAt(graph, child(call, "function")) === mock;
  return mock?.kind === "mock" && nodesIn(graph.test.node, "call").some(callsIt) && runsOnlyMocks(graph);
}

/** The mock that the test names directly. Reading it through a project object tests how that object is wired. */
function directMockAt(graph: MockGraph, node: Node | undefined): MockObject | undefined {
  const mock = graph.valueInTest(node);
  if (!node || mock?.kind !== "mock" || readsProjectField(graph, node)) return undefined;
  const block = mock.call.kind === "patch" ? enclosing(mock.call.node, "with_item")?.parent?.parent : undefined;
  return block && mock.origin.frame === graph.test && !contains(block, node) ? undefined : mock;
}

function readsProjectField(graph: MockGraph, expression: Node): boolean {
  const node = followVariables(expression);
  const inner = child(node, "object") ?? child(node, "function");
  if (!inner) return false;
  const owner = graph.valueInTest(inner);
  const isField = owner?.kind === "instance" && graph.assignedTo(owner, attributeName(node)).length === 0;
  return isField || readsProjectField(graph, inner);
}

function runsOnlyMocks(graph: MockGraph): boolean {
  const { module, node: test } = graph.test;
  const isHarmless = (node: Node) =>
    mockCallAt(graph.program, { module, node }) ||
    mockLibraryName(graph.program, { module, node }) ||
    (calleeName(node) || attributeName(node)).startsWith("assert") ||
    graph.valueInTest(headOf(node))?.kind === "mock";
  const isOwnParameter = (node: Node) => {
    const value = graph.test.parameters.get(node.text)?.();
    return isSelf(node) || node.text === "mocker" || (value?.kind === "mock" && value.origin.frame === graph.test);
  };
  const parameters = child(test, "parameters")?.children ?? [];
  // Reading an attribute can run a property.
  const mayRunCode = [...nodesIn(test, "call"), ...nodesIn(test, "attribute")];
  return mayRunCode.every(isHarmless) && parameters.every(isOwnParameter);
}
