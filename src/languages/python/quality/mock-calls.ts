import type { MockUse } from "../../../engine/facts/quality.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { assignedValue, calleeName, keywordArgument, positionalArguments, stringValue } from "../syntax/expressions.js";
import { bindingsOf, child, descendants, type Node } from "../syntax/node.js";
import { attributeName, snippetOf } from "./syntax-queries.js";
import { isParameter } from "./variables.js";

/** A call that creates a mock, or replaces a real object. */
export interface MockCall extends ModuleNode {
  readonly kind: "mock" | "patch";
  /** Its name in `unittest.mock`, such as `AsyncMock` or `patch.object`. Otherwise `spy` or `setattr`. */
  readonly name: string;
}

const MOCK_FACTORY =
  /^((Magic|Async|NonCallable|NonCallableMagic|Property|Coroutine)?Mock|create_autospec|mock_open|stub|async_stub)$/;
const PATCHER = /^(patch(\.(object|dict|multiple))?|spy)$/;
const LIBRARY = /^(unittest\.mock|mock(\.mock)?|asynctest(\.mock)?)\./;
const MOCKER_FIXTURE = /^((class|module|package|session)_)?mocker$/;

/** A quick check that lets most files skip the search. */
export function mayHaveMocks(text: string): boolean {
  return /[mM]ock|[pP]atch|autospec/.test(text);
}

export function mockUsesIn(program: PythonProgram, module: Module): MockUse[] {
  const calls = mayHaveMocks(module.source.text) ? mockCallsIn(program, { module, node: module.source.root }) : [];
  return calls.map((call) => ({
    ...snippetOf(call),
    kind: call.kind,
    lacksSpec: /^(Magic|Async|NonCallable(Magic)?)?Mock$/.test(call.name) && !hasSpec(call),
  }));
}

export function mockCallsIn(program: PythonProgram, { module, node }: ModuleNode): MockCall[] {
  return descendants(node, "call").flatMap((call) => mockCallAt(program, { module, node: call }) ?? []);
}

export function mockCallAt(program: PythonProgram, { module, node }: ModuleNode): MockCall | undefined {
  const callee = node.type === "call" ? child(node, "function") : undefined;
  const name = callee && mockLibraryName(program, { module, node: callee });
  if (name) {
    const kind = MOCK_FACTORY.test(name) ? "mock" : PATCHER.test(name) ? "patch" : undefined;
    return kind && { module, node, kind, name };
  }
  const isSetattr = calleeName(node) === "setattr" && isMonkeypatch(child(callee, "object"));
  return isSetattr ? { module, node, kind: "patch", name: "setattr" } : undefined;
}

/** What an expression is called in `unittest.mock`, whether it comes from there or from the `mocker` fixture. */
export function mockLibraryName(program: PythonProgram, { module, node }: ModuleNode): string | undefined {
  const attributes: string[] = [];
  let head = node;
  for (; head.type === "attribute" && head.children[0]; head = head.children[0]) {
    attributes.unshift(attributeName(head));
  }
  if (MOCKER_FIXTURE.test(fixtureNameOf(head))) return attributes.join(".");
  // Resolving every callee would parse all the production code that the tests import.
  const [binding] = bindingsOf(head);
  const entry = binding && module.source.importAt.get(binding);
  if (binding && !/mock|test|compat/.test(entry?.module ?? "") && entry?.name !== "mock") return undefined;
  const name = program.externalName(module, node);
  return LIBRARY.test(name) ? name.replace(LIBRARY, "") : undefined;
}

/** The fixture, or a `MonkeyPatch` that is created directly or by `context()`. */
export function isMonkeypatch(node: Node | undefined): boolean {
  if (node?.type !== "identifier") return false;
  const [binding] = bindingsOf(node);
  const creation = assignedValue(binding) ?? contextBoundTo(binding);
  return /^monkey_?patch/.test(fixtureNameOf(node)) || /^(MonkeyPatch|context)$/.test(calleeName(creation));
}

/** The name by which a variable requests a fixture, as a parameter or with `getfixturevalue`. Otherwise empty. */
function fixtureNameOf(variable: Node): string {
  if (isParameter(variable)) return variable.text;
  const value = assignedValue(bindingsOf(variable)[0]);
  return (calleeName(value) === "getfixturevalue" && stringValue(positionalArguments(value)[0])) || "";
}

/** The `open(…)` of `with open(…) as file`. */
export function contextBoundTo(binding: Node | undefined): Node | undefined {
  const pattern = binding?.parent?.type === "as_pattern_target" ? binding.parent.parent : undefined;
  return pattern?.parent?.type === "with_item" ? pattern.children[0] : undefined;
}

/** Whether the mock takes its attributes from a real object. */
export function hasSpec({ node, kind, name }: MockCall): boolean {
  if (/^(create_autospec|mock_open|spy)$/.test(name) || (kind === "mock" && positionalArguments(node).length > 0)) {
    return true;
  }
  return ["spec", "spec_set", "autospec", "wraps"].some((keyword) => keywordArgument(node, keyword));
}
