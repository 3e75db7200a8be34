import type { AwaitedMock } from "../../../engine/facts/quality.js";
import { excerpt } from "../../../engine/words.js";
import { definitionAt } from "../discovery/test-setup.js";
import { membersOf } from "../resolve/classes.js";
import type { ModuleNode } from "../resolve/program.js";
import { decoratorsOf } from "../syntax/definitions.js";
import { calleeName, dottedText, keywordArgument } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { isAsync } from "./contracts.js";
import { decides, isOnMainPath, isUnavoidable } from "./control-flow.js";
import { hasSpec } from "./doubles.js";
import { type Expression, type Frame, hasSplat, type Mock } from "./frames.js";
import type { Scene, Store } from "./mock-graph.js";
import { originalOf, patchedBy } from "./patches.js";
import { attributeName, awaited, isLiteral, nodesIn, placeOf, quoteOf } from "./reading.js";

/** The deeper a call lies, the less sure it is that the test gets there. */
const MAX_DEPTH = 3;
const MAX_FRAMES = 40;

export function awaitedMocksIn(scene: Scene): AwaitedMock[] {
  const [test] = scene.frames;
  if (!test || isSetUpUnseen(scene)) return [];
  // A test that expects an error may end before it gets to the mock, or be about that very error.
  if (nodesIn(test.node, "call").some((call) => /raises/i.test(calleeName(call)))) return [];
  const awaits = runsCoroutines(test.node) ? faultyAwaits(scene, test) : [];
  return [...new Map([...syncReplacements(scene, test), ...awaits]).values()];
}

function runsCoroutines(test: Node): boolean {
  return isAsync(test) || nodesIn(test, "call").some((call) => /^run($|_)|^async_to_sync$/.test(calleeName(call)));
}

function* faultyAwaits(scene: Scene, test: Frame): Generator<[Mock, AwaitedMock]> {
  for (const [frame, { isCertain, isDecisive }] of framesReached(scene, test)) {
    for (const node of nodesIn(frame.node, "await")) {
      const callee = child(awaited(node), "function");
      const mock = callee && scene.valueOf({ frame, node: callee });
      if (!callee || mock?.kind !== "mock") continue;
      if (frame !== test && !isOnMainPath(node, frame.node)) continue;
      const isUnset = isAwaitable(scene, mock) && !isConfigured(scene, mock) && decides(node, frame.node, isDecisive);
      // In a suite that passes, a plain mock is far more often never reached than awaited in vain.
      const isSync = isPlain(scene, mock) && (frame === test || (isCertain && isUnavoidable(node, frame.node)));
      if (!isUnset && !isSync) continue;
      const [text, fault] = [excerpt(textOf(frame.module.source, callee)), isUnset ? "unset" : "sync"] as const;
      const here = { module: frame.module, node };
      const origin = frame === test ? undefined : placeOf(here);
      // A mock from a shared fixture is for each test to set up.
      const place = !origin ? here : mock.double.module === test.module ? mock.double : test;
      yield [mock, { ...quoteOf(place, text), fault, origin }];
    }
  }
}

/** Plain mocks that the test puts in the place of an `async def`. */
function* syncReplacements(scene: Scene, test: Frame): Generator<[Mock, AwaitedMock]> {
  for (const store of [...scene.stores.values()].flat()) {
    const mock = store.value.frame === test ? scene.valueOf(store.value) : undefined;
    if (mock?.kind !== "mock" || !isPlain(scene, mock) || !givesResult(scene, mock)) continue;
    const original = replacedBy(scene, store);
    if (!original || !isCoroutineFunction(original.node)) continue;
    yield [mock, { ...quoteOf(mock.double, store.name), fault: "sync", origin: placeOf(original) }];
  }
}

interface Way {
  readonly depth: number;
  /** No loop and no early exit lies on it. */
  readonly isCertain: boolean;
  /** What the function returns decides something. */
  readonly isDecisive: boolean;
}

/** The test, and the functions that it calls on their main paths. */
function framesReached(scene: Scene, test: Frame): Map<Frame, Way> {
  const reached = new Map<Frame, Way>([[test, { depth: 0, isCertain: true, isDecisive: false }]]);
  for (const [frame, { depth, isCertain, isDecisive }] of reached) {
    for (const node of depth < MAX_DEPTH ? nodesIn(frame.node, "call") : []) {
      const next = reached.size < MAX_FRAMES && scene.frameOf({ frame, node });
      if (!next || !isOnMainPath(node, frame.node)) continue;
      reached.set(next, {
        depth: depth + 1,
        isCertain: isCertain && isUnavoidable(node, frame.node),
        isDecisive: decides(node, frame.node, isDecisive),
      });
    }
  }
  return reached;
}

/** Whether a mock might be set up in a way that the scene does not follow. */
function isSetUpUnseen(scene: Scene): boolean {
  const stores = ["return_value", "side_effect"].flatMap((name) => scene.stores.get(name) ?? []);
  const isDynamic = (call: Node) =>
    /^(configure_mock|attach_mock|mock_add_spec)$/.test(calleeName(call)) ||
    child(call, "function")?.text === "setattr";
  return (
    stores.some(({ object }) => object && !scene.valueOf(object)) ||
    scene.frames.some(({ node }) => nodesIn(node, "call").some(isDynamic))
  );
}

function isConfigured(scene: Scene, mock: Mock): boolean {
  const result = mock.children.get("return_value");
  const stores = [...scene.stores.values()].flat();
  const isResultShaped = !!result && stores.some(({ object }) => object && isWithin(scene.valueOf(object), result));
  const isSet = ["return_value", "side_effect"].some((name) => scene.storesInto(mock, name).length > 0);
  return isSet || isResultShaped || isOpaque(mock);
}

function isWithin(value: ReturnType<Scene["valueOf"]>, mock: Mock): boolean {
  return value === mock || (value?.kind === "mock" && isWithin(value.parent, mock));
}

function isOpaque({ double }: Mock): boolean {
  return hasSplat(double.node) || keywordArgument(double.node, "wraps") !== undefined;
}

function classOf({ double }: Mock): string {
  return double.kind === "mock"
    ? double.maker
    : (dottedText(keywordArgument(double.node, "new_callable")).split(".").at(-1) ?? "");
}

/** A mock with a spec, and a patch that makes its own mock, are async where the real thing is. */
function isAwaitable(scene: Scene, mock: Mock): boolean {
  if (/^(AsyncMock|CoroutineMock|async_stub)$/.test(classOf(mock)) || hasSpec(mock.double)) return true;
  const patched = classOf(mock) === "" && !mock.parent ? patchedBy(scene.program, mock.double) : undefined;
  const original = patched && originalOf(scene.program, patched);
  return !!original && isAsync(original.node);
}

function isPlain(scene: Scene, mock: Mock): boolean {
  if (!/^(Magic)?Mock$/.test(classOf(mock)) || hasSpec(mock.double) || isOpaque(mock)) return false;
  const isData = ({ node }: Expression) => isLiteral(node);
  return scene.storesInto(mock, "side_effect").length === 0 && scene.storesInto(mock, "return_value").every(isData);
}

/** A mock that is given no result may be there to keep a coroutine from being made at all. */
function givesResult(scene: Scene, mock: Mock): boolean {
  return scene.storesInto(mock, "return_value").some(({ node }) => node.type !== "none");
}

function replacedBy(scene: Scene, { name, object, patched }: Store): ModuleNode | undefined {
  const owner = object && scene.valueOf(object);
  if (owner?.kind === "instance") return definitionAt(membersOf(owner.lineage).get(name));
  return patched && originalOf(scene.program, patched);
}

/** A decorator or a `yield` makes it return something else than a coroutine. */
function isCoroutineFunction(definition: Node): boolean {
  const isNeutral = (decorator: Node) =>
    /^(static|class|abstract)method$|^override$/.test(attributeName(decorator) || decorator.text);
  return isAsync(definition) && decoratorsOf(definition).every(isNeutral) && nodesIn(definition, "yield").length === 0;
}
