import type { MockUse } from "../../../engine/facts/quality.js";
import { lineageOf, methodOf } from "../resolve/classes.js";
import { definitionOf, type Module, type ModuleNode, type Program, type Target } from "../resolve/program.js";
import { decoratorsOf } from "../syntax/definitions.js";
import { assignedValue, calleeName, keywordArgument, positionalArguments, stringValue } from "../syntax/expressions.js";
import { child, descendants, type Node } from "../syntax/node.js";
import { attributeName, bindingsOf, isParameter, quoteOf } from "./reading.js";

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

export function mockUsesIn(program: Program, module: Module): MockUse[] {
  const calls = mayHaveMocks(module.source.text) ? mockCallsIn(program, { module, node: module.source.root }) : [];
  return calls.map((call) => ({
    ...quoteOf(call),
    kind: call.kind,
    lacksSpec: /^(Magic|Async|NonCallable(Magic)?)?Mock$/.test(call.name) && !hasSpec(call),
  }));
}

export function mockCallsIn(program: Program, { module, node }: ModuleNode): MockCall[] {
  return descendants(node, "call").flatMap((call) => mockCallAt(program, { module, node: call }) ?? []);
}

export function mockCallAt(program: Program, { module, node }: ModuleNode): MockCall | undefined {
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
export function mockLibraryName(program: Program, { module, node }: ModuleNode): string | undefined {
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

/** The replacement that a patch is given. Without one, the patch creates a mock. */
export function replacementOf({ node, name }: MockCall): Node | undefined {
  const given = positionalArguments(node);
  if (name === "setattr") return keywordArgument(node, "value") ?? given.at(-1);
  return keywordArgument(node, "new") ?? given[name === "patch" ? 1 : 2];
}

/** Whether it is a patch that creates its own mock. As a decorator, such a patch passes the mock as an argument. */
export function createsMock(patch: MockCall): boolean {
  return /^patch(\.object)?$/.test(patch.name) && !replacementOf(patch);
}

/** The `@patch` decorators that fill a function's first parameters, in the order of the parameters. */
export function injectedPatches(program: Program, { module, node }: ModuleNode): MockCall[] {
  return decoratorsOf(node)
    .flatMap((decorator) => mockCallAt(program, { module, node: decorator }) ?? [])
    .filter(createsMock)
    .reverse();
}

/** Whether the mock takes its attributes from a real object. */
export function hasSpec({ node, kind, name }: MockCall): boolean {
  if (/^(create_autospec|mock_open|spy)$/.test(name) || (kind === "mock" && positionalArguments(node).length > 0)) {
    return true;
  }
  return ["spec", "spec_set", "autospec", "wraps"].some((keyword) => keywordArgument(node, keyword));
}

/** The attribute that a patch replaces. */
export interface PatchTarget {
  readonly name: string;
  /** The module or class that has it. */
  readonly holder: Target | undefined;
  /** The expression for the holder, unless a string names it. */
  readonly object: Node | undefined;
}

export function targetOf(program: Program, { module, node, name: patcher }: MockCall): PatchTarget | undefined {
  if (!/^(patch(\.object)?|setattr)$/.test(patcher)) return undefined;
  const [first, second] = positionalArguments(node);
  const parts = stringValue(first)?.split(".");
  const name = parts ? parts.pop() : stringValue(second);
  if (!name) return undefined;
  if (!parts) return { name, holder: program.resolve(module, first), object: first };
  return { name, holder: program.resolveAbsolute(module, parts), object: undefined };
}

/** The function or method that is replaced. */
export function originalOf(program: Program, { name, holder }: PatchTarget): ModuleNode | undefined {
  if (holder?.kind === "module") return definitionOf(program.attribute(holder, name));
  const owner = definitionOf(holder);
  return owner?.node.type === "class_definition" ? methodOf(lineageOf(program, owner), name) : undefined;
}
