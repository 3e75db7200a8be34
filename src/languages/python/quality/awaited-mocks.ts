import type { AwaitedMock } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import { methodOf } from "../resolve/classes.js";
import type { ModuleNode } from "../resolve/program.js";
import { isAsync } from "../syntax/definitions.js";
import { calleeName, dottedText, keywordArgument } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { isWrapped } from "./abstract-classes.js";
import { hasSplat } from "./arguments.js";
import { isOnMainPath, isUnavoidable, isUsedAsCondition } from "./control-flow.js";
import { hasSpec } from "./mock-calls.js";
import type { AttributeWrite, CallFrame, FrameNode, MockGraph, MockObject } from "./mock-graph.js";
import { originalOf, targetOf } from "./patches.js";
import { awaited, hasCallTo, isLiteral, locationOf, nodesIn, snippetOf } from "./syntax-queries.js";

/** The deeper a call is, the less certain it is that the test reaches it. */
const MAX_DEPTH = 3;
const MAX_FRAMES = 40;

export function awaitedMocksIn(graph: MockGraph): AwaitedMock[] {
  const { node: test } = graph.test;
  // A test that expects an error may end before it reaches the mock, or may expect exactly this error.
  if (hasUnknownSetup(graph) || hasCallTo(test, /raises/i)) return [];
  const runsCoroutines = isAsync(test) || hasCallTo(test, /^run($|_)|^async_to_sync$/);
  return [...new Map([...syncReplacements(graph), ...(runsCoroutines ? badAwaits(graph) : [])]).values()];
}

function* badAwaits(graph: MockGraph): Generator<[MockObject, AwaitedMock]> {
  const { test } = graph;
  for (const [frame, { isCertain, isResultTested }] of framesReached(graph)) {
    for (const node of nodesIn(frame.node, "await")) {
      const callee = child(awaited(node), "function");
      const mock = callee && graph.valueOf({ frame, node: callee });
      if (!callee || mock?.kind !== "mock") continue;
      if (frame !== test && !isOnMainPath(node, frame.node)) continue;
      const isUnset =
        isAwaitable(graph, mock) && !isConfigured(graph, mock) && isUsedAsCondition(node, frame.node, isResultTested);
      // Awaiting a sync mock raises an error. In a suite that passes, the await is usually just never reached.
      const isSync = isSyncMock(graph, mock) && (frame === test || (isCertain && isUnavoidable(node, frame.node)));
      if (!isUnset && !isSync) continue;
      const [text, problem] = [excerpt(textOf(frame.module.source, callee)), isUnset ? "unset" : "sync"] as const;
      const here = { module: frame.module, node };
      const origin = frame === test ? undefined : locationOf(here);
      // Each test has to set up a mock that comes from a shared fixture.
      const location = !origin ? here : mock.call.module === test.module ? mock.call : test;
      yield [mock, { ...snippetOf(location, text), problem, origin }];
    }
  }
}

/** The sync mocks with which the test replaces an `async def`. */
function* syncReplacements(graph: MockGraph): Generator<[MockObject, AwaitedMock]> {
  for (const write of [...graph.writes.values()].flat()) {
    const mock = write.value.frame === graph.test ? graph.valueOf(write.value) : undefined;
    if (mock?.kind !== "mock" || !isSyncMock(graph, mock) || !hasResult(graph, mock)) continue;
    const original = replacedBy(graph, write);
    if (!original || !isCoroutineFunction(original.node)) continue;
    yield [mock, { ...snippetOf(mock.call, write.name), problem: "sync", origin: locationOf(original) }];
  }
}

interface CallPath {
  readonly depth: number;
  /** It has no loop and no early exit. */
  readonly isCertain: boolean;
  /** The function's result is used as a condition. */
  readonly isResultTested: boolean;
}

/** The test, and the functions that it calls on their main paths. */
function framesReached(graph: MockGraph): Map<CallFrame, CallPath> {
  const reached = new Map<CallFrame, CallPath>([[graph.test, { depth: 0, isCertain: true, isResultTested: false }]]);
  for (const [frame, { depth, isCertain, isResultTested }] of reached) {
    for (const node of depth < MAX_DEPTH ? nodesIn(frame.node, "call") : []) {
      const next = reached.size < MAX_FRAMES && graph.frameOf({ frame, node });
      if (!next || !isOnMainPath(node, frame.node)) continue;
      reached.set(next, {
        depth: depth + 1,
        isCertain: isCertain && isUnavoidable(node, frame.node),
        isResultTested: isUsedAsCondition(node, frame.node, isResultTested),
      });
    }
  }
  return reached;
}

/** Whether a mock might be set up in a way that the graph does not follow. */
function hasUnknownSetup(graph: MockGraph): boolean {
  const writes = ["return_value", "side_effect"].flatMap((name) => graph.writes.get(name) ?? []);
  const isDynamic = (call: Node) =>
    /^(configure_mock|attach_mock|mock_add_spec)$/.test(calleeName(call)) ||
    child(call, "function")?.text === "setattr";
  return (
    writes.some(({ object }) => object && !graph.valueOf(object)) ||
    graph.frames.some(({ node }) => nodesIn(node, "call").some(isDynamic))
  );
}

function isConfigured(graph: MockGraph, mock: MockObject): boolean {
  const result = mock.children.get("return_value");
  const writes = [...graph.writes.values()].flat();
  const isResultChanged = !!result && writes.some(({ object }) => object && isWithin(graph.valueOf(object), result));
  const isSet = ["return_value", "side_effect"].some((name) => graph.assignedTo(mock, name).length > 0);
  return isSet || isResultChanged || isOpaque(mock);
}

function isWithin(value: ReturnType<MockGraph["valueOf"]>, mock: MockObject): boolean {
  return value === mock || (value?.kind === "mock" && isWithin(value.parent, mock));
}

function isOpaque({ call }: MockObject): boolean {
  return hasSplat(call.node) || keywordArgument(call.node, "wraps") !== undefined;
}

function classOf({ call }: MockObject): string {
  const name = call.kind === "mock" ? call.name : dottedText(keywordArgument(call.node, "new_callable"));
  return name.split(".").at(-1) ?? "";
}

/** A mock with a spec, and a patch that creates its own mock, are async where the real thing is. */
function isAwaitable(graph: MockGraph, mock: MockObject): boolean {
  if (/^(AsyncMock|CoroutineMock|async_stub)$/.test(classOf(mock)) || hasSpec(mock.call)) return true;
  const patched = classOf(mock) === "" && !mock.parent ? targetOf(graph.program, mock.call) : undefined;
  const original = patched && originalOf(graph.program, patched);
  return !!original && isAsync(original.node);
}

function isSyncMock(graph: MockGraph, mock: MockObject): boolean {
  if (!/^(Magic)?Mock$/.test(classOf(mock)) || hasSpec(mock.call) || isOpaque(mock)) return false;
  const isData = ({ node }: FrameNode) => isLiteral(node);
  return graph.assignedTo(mock, "side_effect").length === 0 && graph.assignedTo(mock, "return_value").every(isData);
}

/** A mock with no result may be there on purpose, so that no coroutine is created. */
function hasResult(graph: MockGraph, mock: MockObject): boolean {
  return graph.assignedTo(mock, "return_value").some(({ node }) => node.type !== "none");
}

function replacedBy(graph: MockGraph, { name, object, patched }: AttributeWrite): ModuleNode | undefined {
  const owner = object && graph.valueOf(object);
  if (owner?.kind === "instance") return methodOf(owner.hierarchy, name);
  return patched && originalOf(graph.program, patched);
}

/** A decorator or a `yield` makes it return something other than a coroutine. */
function isCoroutineFunction(definition: Node): boolean {
  return isAsync(definition) && !isWrapped(definition) && nodesIn(definition, "yield").length === 0;
}
