import type { AwaitedMock } from "../../../engine/model/inspector.js";
import { excerpt } from "../../../engine/words.js";
import { membersOf } from "../program/classes.js";
import type { Located } from "../program/program.js";
import { decoratorsOf } from "../syntax/definitions.js";
import { callAround, calleeName, dottedText, keywordArgument } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { definitionAt } from "./cast.js";
import { isAsync } from "./contracts.js";
import { hasSpec } from "./doubles.js";
import { type Expression, type Frame, hasSplat, type Mock } from "./frames.js";
import { originalOf, patchedBy } from "./patches.js";
import { attributeName, awaited, isLiteral, nodesIn, onlyBinding, placeOf, quoteOf } from "./reading.js";
import type { Scene, Store } from "./scene.js";

/** The deeper a call lies, the less sure it is that the test gets there. */
const MAX_DEPTH = 3;
const MAX_FRAMES = 40;

export function awaitedMocksIn(scene: Scene): AwaitedMock[] {
  const [test] = scene.frames;
  if (!test || isSetUpUnseen(scene)) return [];
  // A test that expects an error may end before it gets to the mock, or be about that very error.
  if (nodesIn(test.node, "call").some((call) => /raises/i.test(calleeName(call)))) return [];
  return [...new Map([...syncReplacements(scene, test), ...faultyAwaits(scene, test)]).values()];
}

function* faultyAwaits(scene: Scene, test: Frame): Generator<[Mock, AwaitedMock]> {
  for (const [frame, { isCertain }] of framesReached(scene, test)) {
    for (const node of nodesIn(frame.node, "await")) {
      const callee = child(awaited(node), "function");
      const mock = callee && scene.valueOf({ frame, node: callee });
      if (!callee || mock?.kind !== "mock") continue;
      const isUnset = isAwaitable(scene, mock) && !isConfigured(scene, mock) && decides(node, frame.node);
      // In a suite that passes, a plain mock is far more often never reached than awaited in vain.
      const isSync = isPlain(scene, mock) && (frame === test || (isCertain && isUnavoidable(node, frame.node)));
      if (!isUnset && !isSync) continue;
      const [text, fault] = [excerpt(textOf(frame.module.source, callee)), isUnset ? "unset" : "sync"] as const;
      const here = { module: frame.module, node };
      const origin = frame === test ? undefined : placeOf(here);
      yield [mock, { ...quoteOf(origin ? mock.double : here, text), fault, origin }];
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

/** The test, and the functions that it calls outside any branch. `isCertain` if no early exit lies on the way. */
function framesReached(scene: Scene, test: Frame): Map<Frame, { depth: number; isCertain: boolean }> {
  const reached = new Map([[test, { depth: 0, isCertain: true }]]);
  for (const [frame, { depth, isCertain }] of reached) {
    for (const node of depth < MAX_DEPTH ? nodesIn(frame.node, "call") : []) {
      const next = reached.size < MAX_FRAMES && isOutsideBranches(node, frame.node) && scene.frameOf({ frame, node });
      if (next) reached.set(next, { depth: depth + 1, isCertain: isCertain && isUnavoidable(node, frame.node) });
    }
  }
  return reached;
}

function isUnavoidable(node: Node, definition: Node): boolean {
  const exitsEarly = nodesIn(definition, "return_statement").some(({ end }) => end <= node.start);
  return !exitsEarly && isOutsideBranches(node, definition) && !enclosing(node, "for_statement", "while_statement");
}

function isOutsideBranches(node: Node, definition: Node): boolean {
  for (let at = node; at.parent && at.parent !== definition; at = at.parent) {
    const isBranch = /^(consequence|alternative)$/.test(at.field ?? "");
    if (isBranch || /^(except_clause|case_clause|function_definition|lambda)$/.test(at.type)) return false;
  }
  return true;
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

function replacedBy(scene: Scene, { name, object, patched }: Store): Located | undefined {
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

/** Whether an `if`, a `while` or an assertion goes by the truth of the value, at once or through a variable. */
function decides(node: Node, definition: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (node.field === "condition" || parent.type === "not_operator") return isOutsideBranches(node, definition);
  if (parent.type === "assert_statement") return parent.children[0] === node;
  if (parent.type === "conditional_expression") return parent.children[1] === node;
  if (/^assert(True|False)$/.test(calleeName(callAround(node)))) return true;
  const isNullCheck =
    parent.type === "comparison_operator" && parent.children.some(({ type }) => /^(none|true|false)$/.test(type));
  if (isNullCheck || /^(parenthesized_expression|boolean_operator|named_expression)$/.test(parent.type)) {
    return decides(parent, definition);
  }
  const name = parent.type === "assignment" && node.field === "right" ? child(parent, "left") : undefined;
  if (!name || onlyBinding(name) !== name || enclosing(name, "function_definition") !== definition) return false;
  const uses = nodesIn(definition, "identifier").filter((use) => use.text === name.text && use.scope === name.scope);
  return uses.some((use) => use.start > parent.end && decides(use, definition));
}
