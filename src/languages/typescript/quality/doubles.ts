import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import type { Double } from "../../../engine/facts/quality.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { nameOfValue, type Value, valueAt } from "../resolve/values.js";
import { isTypeScript } from "../scripts.js";
import { isAccess, memberName, stringOf, unwrap } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { behind, callsIn, quoteOf, receiverOf, spellingOf } from "./reading.js";

const MAKER =
  /^(runner\.mocker\.(fn|mockObject)|sinon\.(fake|mock|createStubInstance)|(vitest|jest)-mock-extended\.mock(Deep|Fn)?)$/;
const PATCHER = /^(runner\.mocker\.(spyOn|mock|doMock|unstable_mockModule|stubGlobal|replaceProperty)|sinon\.replace)$/;
const MOCK_FUNCTION = /^runner\.mocker\.fn\(\)(\.mock\w+\(\))*$/;
const SETS_RESULT = /^(mock(Return|Resolved|Rejected|Implementation)|withImplementation)/;

export function doubleKind(code: Codebase, call: ts.CallExpression): Double["kind"] | undefined {
  const name = nameOfValue(code, call.expression);
  if (/^sinon\.(stub|spy)$/.test(name)) return call.arguments.length > 1 ? "patch" : "mock";
  return MAKER.test(name) ? "mock" : PATCHER.test(name) ? "patch" : undefined;
}

export function doublesIn(code: Codebase, { ast }: ScriptSource): Double[] {
  return callsIn(ast).flatMap((call) => {
    const kind = doubleKind(code, call);
    return kind ? { ...quoteOf(call), kind, isLoose: kind === "mock" && isUntyped(call) } : [];
  });
}

/** In JavaScript there is no type to tie it to. */
function isUntyped(call: ts.CallExpression): boolean {
  if (call.arguments.length > 0 || call.typeArguments || !isTypeScript(sourceOf(call).path)) return false;
  const holder = ts.findAncestor(call, (node) => (ts.isStatement(node) ? "quit" : "type" in node && !!node.type));
  return !holder || /^(any|unknown|never)$/.test((holder as ts.AsExpression).type.getText());
}

/** The `vi.fn(…)` that a value comes from. */
export function makerOf(value: Value): ts.CallExpression | undefined {
  const [made] = value.kind === "library" && MOCK_FUNCTION.test(value.name) ? value.calls : [];
  return made && ts.isCallExpression(made) ? made : undefined;
}

/** The same for all ways of naming one function: the call that makes the mock, or else how it is spelled. */
export function identityOf(code: Codebase, expression: ts.Node): ts.Node | string {
  const node = behind(expression);
  if (ts.isCallExpression(node)) {
    const [[first, second], method, receiver] = [node.arguments, memberName(node.expression), receiverOf(node)];
    if (first && method === "mocked") return identityOf(code, first);
    if (first && method === "spyOn") return `${spellingOf(first)}.${stringOf(second)}`;
    if (receiver && method?.startsWith("mock")) return identityOf(code, receiver);
  }
  return makerOf(valueAt(code, node)) ?? spellingOf(isAccess(node) ? node : unwrap(expression));
}

/** The calls below `root` that tell a mock what to give. */
export function settingsOf(code: Codebase, mock: ts.Node | string, root: ts.Node): readonly ts.CallExpression[] {
  return settingsIn(code, root).get(mock) ?? [];
}

const settingsIn = perCodebase((code: Codebase, root: ts.Node) =>
  groupBy(
    callsIn(root).filter(({ expression }) => SETS_RESULT.test(memberName(expression) ?? "")),
    (call) => identityOf(code, receiverOf(call) ?? call),
  ),
);
