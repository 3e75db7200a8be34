import { ts } from "ts-morph";
import { groupBy, onlyItem } from "../../../engine/collections.js";
import type { MockUse } from "../../../engine/facts/quality.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { nameOfValue, type ScriptValue, valueAt } from "../resolve/values.js";
import { isTypeScript } from "../scripts.js";
import { isAccess, isFunction, memberName, resultsOf, stringOf, unwrap } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { isMatcherCall } from "./matchers.js";
import { calleeName, callsIn, followConstants, normalizedCode, receiverOf, snippetOf } from "./syntax-queries.js";

const MOCK_FACTORY =
  /^(runner\.mocker\.(fn|mockObject)|sinon\.(fake|mock|createStubInstance)|(vitest|jest)-mock-extended\.mock(Deep|Fn)?)$/;
const PATCHER = /^(runner\.mocker\.(spyOn|mock|doMock|unstable_mockModule|stubGlobal|replaceProperty)|sinon\.replace)$/;
const MOCK_FUNCTION = /^runner\.mocker\.fn\(\)(\.mock\w+\(\))*$/;
const SETS_RESULT = /^(mock(Return|Resolved|Rejected|Implementation)|withImplementation)/;

export function mockKindOf(code: Codebase, call: ts.CallExpression): MockUse["kind"] | undefined {
  const name = nameOfValue(code, call.expression);
  if (/^sinon\.(stub|spy)$/.test(name)) return call.arguments.length > 1 ? "patch" : "mock";
  return MOCK_FACTORY.test(name) ? "mock" : PATCHER.test(name) ? "patch" : undefined;
}

export function mockUsesIn(code: Codebase, { ast }: ScriptSource): MockUse[] {
  return callsIn(ast).flatMap((call) => {
    const kind = mockKindOf(code, call);
    return kind ? { ...snippetOf(call), kind, lacksSpec: kind === "mock" && isUntyped(call) } : [];
  });
}

/** Always false in JavaScript, which has no types. */
function isUntyped(call: ts.CallExpression): boolean {
  if (call.arguments.length > 0 || call.typeArguments || !isTypeScript(sourceOf(call).path)) return false;
  const holder = ts.findAncestor(call, (node) => (ts.isStatement(node) ? "quit" : !!declaredTypeOf(node)));
  const type = holder && declaredTypeOf(holder);
  const { AnyKeyword, UnknownKeyword, NeverKeyword } = ts.SyntaxKind;
  return !type || [AnyKeyword, UnknownKeyword, NeverKeyword].includes(type.kind);
}

function declaredTypeOf(node: ts.Node & { readonly type?: ts.Node }): ts.Node | undefined {
  return node.type;
}

/** The `vi.fn(…)` that a value comes from. */
export function mockCreatedBy(value: ScriptValue): ts.CallExpression | undefined {
  const [creation] = value.kind === "library" && MOCK_FUNCTION.test(value.name) ? value.calls : [];
  return creation && ts.isCallExpression(creation) ? creation : undefined;
}

/** Equal for all names of one function: the call that creates the mock, or else the function's code. */
function identityOf(code: Codebase, expression: ts.Node): ts.Node | string {
  const node = followConstants(expression);
  if (ts.isCallExpression(node)) {
    const [[first, second], method, receiver] = [node.arguments, memberName(node.expression), receiverOf(node)];
    if (first && method === "mocked") return identityOf(code, first);
    if (first && method === "spyOn") return `${normalizedCode(first)}.${stringOf(second)}`;
    if (receiver && method?.startsWith("mock")) return identityOf(code, receiver);
  }
  return mockCreatedBy(valueAt(code, node)) ?? normalizedCode(isAccess(node) ? node : unwrap(expression));
}

/** The calls below `root` that set a mock's result. */
export function stubCallsOf(code: Codebase, mock: ts.Node | string, root: ts.Node): readonly ts.CallExpression[] {
  return stubCallsIn(code, root).get(mock) ?? [];
}

const stubCallsIn = perCodebase((code: Codebase, root: ts.Node) =>
  groupBy(
    callsIn(root).filter(({ expression }) => SETS_RESULT.test(memberName(expression) ?? "")),
    (call) => identityOf(code, receiverOf(call) ?? call),
  ),
);

/** The one result that the test sets for the mock that is called here. */
export function stubbedResultOf(code: Codebase, test: ts.Node, call: ts.CallExpression): ts.Node | undefined {
  const mock = identityOf(code, call.expression);
  const stubs = stubCallsOf(code, mock, test).filter(({ end }) => end <= call.pos);
  const isCreatedHere = typeof mock !== "string" && ts.isCallExpression(mock) && callsIn(test).includes(mock);
  const only = stubs.length === 0 && isCreatedHere ? mock : onlyItem(stubs);
  const given = only?.arguments[0];
  if (!only || !given) return undefined;
  const isReset = callsIn(test).some(({ expression }) =>
    /^(mockRe(store|set)|re(store|set)AllMocks)$/.test(memberName(expression) ?? ""),
  );
  if (isReset || /Once|Rejected/.test(memberName(only.expression) ?? "")) return undefined;
  if (/Value$/.test(memberName(only.expression) ?? "")) return given;
  return isFunction(given) ? onlyItem(resultsOf(given)) : undefined;
}

/** Whether the test creates this mock, calls it itself, and runs no other code. */
export function isCalledOnlyByTest(code: Codebase, test: ts.Node, subject: ts.Node): boolean {
  const mock = identityOf(code, subject);
  const calls = callsIn(test).slice(1);
  if (typeof mock === "string" || !calls.some((call) => call === mock)) return false;
  const isDirect = (call: ts.CallExpression) => identityOf(code, call.expression) === mock;
  const isHarmless = (call: ts.CallExpression) =>
    mockKindOf(code, call) || isMatcherCall(call) || /^(expect|mock[A-Z])/.test(calleeName(call));
  return calls.some(isDirect) && calls.every((call) => isDirect(call) || isHarmless(call));
}
