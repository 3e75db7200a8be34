import { contains } from "../../../engine/tree/edits.js";
import { calleeName, dottedParts, unparenthesized } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import type { Claim } from "./claims.js";
import { doubleAt, mockLibraryName } from "./doubles.js";
import type { Frame, Mock } from "./frames.js";
import type { Scene } from "./mock-graph.js";
import { attributeName, awaited, behind, headOf, isLiteral, nodesIn, receiverOf, spellingOf } from "./reading.js";

const IMPLIED: Readonly<Record<string, string>> = { true: "True", false: "False", "is None": "None" };

/** Whether a claim only reads back what a mock was set up to give. */
export function isEcho(scene: Scene, frame: Frame, { relation, operands: [left, right] }: Claim): boolean {
  const echoes = (read: Node | undefined, expected: Node | string | undefined) => {
    const answer = read && expected && answerOf(scene, frame, read);
    if (!answer) return false;
    if (typeof expected === "string") return answer.node.text === expected;
    const value = scene.valueOf(answer);
    if (value && value === scene.valueOf({ frame, node: expected })) return true;
    const [a, b] = [behind(answer.node), behind(expected)];
    return (answer.frame === frame && a === b) || (isLiteral(a) && spellingOf(a) === spellingOf(b));
  };
  return relation === "==" || relation === "is"
    ? echoes(left, right) || echoes(right, left)
    : echoes(left, IMPLIED[relation]);
}

/** Whether the test asserts that a mock was called, when it calls the mock itself and runs nothing else. */
export function isSelfMadeCall(scene: Scene, frame: Frame, assertion: Node): boolean {
  const receiver = receiverOf(assertion);
  const mock = receiver && scene.valueOf({ frame, node: receiver });
  const isCalled = (call: Node) => mockAt(scene, frame, child(call, "function")) === mock;
  return mock?.kind === "mock" && nodesIn(frame.node, "call").some(isCalled) && runsOnlyMocks(scene, frame);
}

/** What was stored in the mock that this expression calls or reads. */
function answerOf(scene: Scene, frame: Frame, expression: Node) {
  const value = behind(expression);
  const node = unparenthesized(awaited(value) ?? value);
  const isCall = node.type === "call";
  const mock = mockAt(scene, frame, child(node, isCall ? "function" : "object"));
  if (!mock || scene.storesInto(mock, "side_effect").length > 0) return undefined;
  const [head, ...path] = dottedParts(child(node, "function")) ?? [];
  const isDeep =
    mock.parent?.parent || (head && path.length > 1 && scene.valueOf({ frame, node: head })?.kind === "mock");
  // Code that is handed a mock can change its attributes, and so what lies deep inside it, but hardly its results.
  if ((!isCall || isDeep) && !runsOnlyMocks(scene, frame)) return undefined;
  const [only, other] = scene.storesInto(mock, isCall ? "return_value" : attributeName(node));
  return other ? undefined : only;
}

/** The mock that the test names directly. One that it gets through the project's objects shows how they are wired. */
function mockAt(scene: Scene, frame: Frame, node: Node | undefined): Mock | undefined {
  const mock = node && scene.valueOf({ frame, node });
  if (!node || mock?.kind !== "mock") return undefined;
  if (isWired(scene, frame, node)) return undefined;
  const block = mock.double.kind === "patch" ? enclosing(mock.double.node, "with_item")?.parent?.parent : undefined;
  return block && mock.made.frame === frame && !contains(block, node) ? undefined : mock;
}

function isWired(scene: Scene, frame: Frame, expression: Node): boolean {
  const node = behind(expression);
  const inner = child(node, "object") ?? child(node, "function");
  if (!inner) return false;
  const owner = scene.valueOf({ frame, node: inner });
  const isField = owner?.kind === "instance" && scene.storesInto(owner, attributeName(node)).length === 0;
  return isField || isWired(scene, frame, inner);
}

function runsOnlyMocks(scene: Scene, frame: Frame): boolean {
  const { module, node: test } = frame;
  // To read an attribute can run a property.
  const isIdle = (node: Node) =>
    doubleAt(scene.program, { module, node }) ||
    mockLibraryName(scene.program, { module, node }) ||
    (calleeName(node) || attributeName(node)).startsWith("assert") ||
    scene.valueOf({ frame, node: headOf(node) })?.kind === "mock";
  const isOwn = (node: Node) => {
    const value = frame.given.get(node.text)?.();
    return node.text === "self" || node.text === "mocker" || (value?.kind === "mock" && value.made.frame === frame);
  };
  const parameters = child(test, "parameters")?.children ?? [];
  return [...nodesIn(test, "call"), ...nodesIn(test, "attribute")].every(isIdle) && parameters.every(isOwn);
}
