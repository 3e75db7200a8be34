import type { ModuleNode, Program } from "../resolve/program.js";
import { assignedValue, calleeName, keywordArgument, positionalArguments } from "../syntax/expressions.js";
import { child, descendants, type Node } from "../syntax/node.js";

/** A call that makes a mock, or puts something in the place of a real object. */
export interface Double extends ModuleNode {
  readonly kind: "mock" | "patch";
  /** Its name in `unittest.mock`, such as `AsyncMock` or `patch.object`; else `spy` or `setattr`. */
  readonly maker: string;
}

const MAKER =
  /^((Magic|Async|NonCallable|NonCallableMagic|Property|Coroutine)?Mock|create_autospec|mock_open|stub|async_stub)$/;
const PATCHER = /^(patch(\.(object|dict|multiple))?|spy)$/;
const LIBRARY = /^(unittest\.mock|mock(\.mock)?|asynctest(\.mock)?)\./;
const MOCKER_FIXTURE = /^((class|module|package|session)_)?mocker$/;

/** A cheap test that spares most files the search. */
export function mayHaveDoubles(text: string): boolean {
  return /[mM]ock|[pP]atch/.test(text);
}

export function doublesIn(program: Program, { module, node }: ModuleNode): Double[] {
  return descendants(node, "call").flatMap((call) => doubleAt(program, { module, node: call }) ?? []);
}

export function doubleAt(program: Program, { module, node }: ModuleNode): Double | undefined {
  const callee = node.type === "call" ? child(node, "function") : undefined;
  const maker = callee && mockLibraryName(program, { module, node: callee });
  if (maker) {
    const kind = MAKER.test(maker) ? "mock" : PATCHER.test(maker) ? "patch" : undefined;
    return kind && { module, node, kind, maker };
  }
  const isSetattr = calleeName(node) === "setattr" && isMonkeypatch(child(callee, "object"));
  return isSetattr ? { module, node, kind: "patch", maker: "setattr" } : undefined;
}

/** What an expression is called in `unittest.mock`, whether it comes from there or from the `mocker` fixture. */
export function mockLibraryName(program: Program, { module, node }: ModuleNode): string | undefined {
  const attributes: string[] = [];
  let head = node;
  for (; head.type === "attribute" && head.children[0]; head = head.children[0]) {
    attributes.unshift(child(head, "attribute")?.text ?? "");
  }
  if (MOCKER_FIXTURE.test(head.text)) return attributes.join(".");
  // Resolving every callee would parse all the production code that the tests import.
  const [binding] = head.scope?.bindings.get(head.text) ?? [];
  const entry = binding && module.source.importAt.get(binding);
  if (binding && !/mock|test|compat/.test(entry?.module ?? "") && entry?.name !== "mock") return undefined;
  const name = program.externalName(module, node);
  return LIBRARY.test(name) ? name.replace(LIBRARY, "") : undefined;
}

/** The fixture, or a `MonkeyPatch` that is made by hand or by `context()`. */
export function isMonkeypatch(node: Node | undefined): boolean {
  if (node?.type !== "identifier") return false;
  const [binding] = node.scope?.bindings.get(node.text) ?? [];
  const made = assignedValue(binding) ?? contextBoundTo(binding);
  return /^monkey_?patch/.test(node.text) || /^(MonkeyPatch|context)$/.test(calleeName(made));
}

/** The `open(…)` of `with open(…) as file`. */
export function contextBoundTo(binding: Node | undefined): Node | undefined {
  const pattern = binding?.parent?.type === "as_pattern_target" ? binding.parent.parent : undefined;
  return pattern?.parent?.type === "with_item" ? pattern.children[0] : undefined;
}

/** What a patch is told to put in place. With nothing, it makes a mock itself. */
export function replacementOf({ node, maker }: Double): Node | undefined {
  const given = positionalArguments(node);
  if (maker === "setattr") return keywordArgument(node, "value") ?? given.at(-1);
  return keywordArgument(node, "new") ?? given[maker === "patch" ? 1 : 2];
}

/** Whether the mock takes its attributes from a real object. */
export function hasSpec({ node, kind, maker }: Double): boolean {
  if (/^(create_autospec|mock_open|spy)$/.test(maker) || (kind === "mock" && positionalArguments(node).length > 0)) {
    return true;
  }
  return ["spec", "spec_set", "autospec", "wraps"].some((name) => keywordArgument(node, name));
}
