import { type Fix, type LateWait, MAX_FOLLOWED_CHARACTERS } from "../../../engine/facts/quality.js";
import { contains, type Span } from "../../../engine/tree/edits.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { bodyBlocks, lineStart } from "../syntax/blocks.js";
import { isAsync } from "../syntax/definitions.js";
import { assignedValue, callAround, calleeName, positionalArguments, stringValue } from "../syntax/expressions.js";
import { bindingsOf, child, descendants, enclosing, type Node } from "../syntax/node.js";
import { type PythonSource, textOf } from "../syntax/source.js";
import { indentAt } from "./edits.js";
import { contextBoundTo, isMonkeypatch, mayHaveMocks, mockCallAt } from "./mock-calls.js";
import { attributeName, awaited, hasCallTo, nodesIn, receiverOf, snippetOf } from "./syntax-queries.js";
import { followVariables } from "./variables.js";

const SPAWN = /^(submit|create_task|ensure_future|run_in_executor|run_coroutine_threadsafe|apply_async|map_async)$/;
const THREAD = /^(Thread|Timer)$/;
const WAIT_ON = /^(result|join|exception)$/;
const WAIT_FOR = /^(wait|wait_for|gather|as_completed|run_until_complete|run)$/;
const ANY_WAIT =
  /wait|^(result|join|exception|get|acquire|shutdown|as_completed|run_until_complete|run|done|is_alive|recv)$/;

export function lateWaitsIn(program: PythonProgram, module: Module): LateWait[] {
  const { source } = module;
  if (!mayHaveMocks(source.text)) return [];
  const found = new Map<Node, Fix | undefined>();
  // With nested blocks, the outermost is fixed first. The next pass then fixes the next one.
  for (const statement of descendants(source.root, "with_statement")) {
    const contexts = contextsOf(statement);
    const patches = contexts.filter((node) => isPatch(program, { module, node }));
    const wait = patches.length > 0 && lateWait(program, { module, node: statement }, patches, statement);
    if (wait && !found.has(wait))
      found.set(wait, moveInside(source, statement, wait, patches.length === contexts.length));
  }
  for (const stop of descendants(source.root, "call").filter((call) => calleeName(call) === "stop")) {
    const patch = followVariables(receiverOf(stop) ?? stop);
    const span = { start: patch.end, end: stop.start };
    const wait = isPatch(program, { module, node: patch }) && lateWait(program, { module, node: stop }, [patch], span);
    if (wait && !found.has(wait)) found.set(wait, undefined);
  }
  return [...found].map(([node, fix]) => ({ ...snippetOf({ module, node }), fix }));
}

function contextsOf(statement: Node): Node[] {
  const items = statement.children.find(({ type }) => type === "with_clause")?.children ?? [];
  return items.flatMap(({ children: [value] }) => (value?.type === "as_pattern" ? value.children[0] : value) ?? []);
}

function isPatch(program: PythonProgram, at: ModuleNode): boolean {
  if (calleeName(at.node) === "context" && isMonkeypatch(receiverOf(at.node))) return true;
  return mockCallAt(program, at)?.kind === "patch";
}

/** The first wait after `end` for work that starts between `start` and `end`, if nothing in between waits. */
function lateWait(program: PythonProgram, { module, node: anchor }: ModuleNode, patches: readonly Node[], span: Span) {
  const { start, end } = span;
  const definition = enclosing(anchor, "function_definition");
  if (!definition || definition.end - definition.start > MAX_FOLLOWED_CHARACTERS || patches.some(replacesScheduler))
    return undefined;
  const own = (type: string) =>
    nodesIn(definition, type).filter((node) => enclosing(node, "function_definition", "lambda") === definition);
  const [calls, awaits] = [own("call"), own("await").filter(awaited)];
  for (const call of calls.filter((node) => contains(span, node))) {
    const handle = handleOf(program, { module, node: call });
    const isInside = (node: Node) => node !== call && node.end >= call.end && node.end <= end;
    const pool = receiverOf(call);
    const closes = pool && bindingsOf(pool).some((binding) => contextBoundTo(binding) && binding.start > start);
    if (!handle || closes || awaits.some(isInside) || calls.some((node) => isInside(node) && isWait(node))) continue;
    const [wait] = own("identifier").flatMap((use) => (use.start > end && refersTo(use, handle) && waitOn(use)) || []);
    const isReassigned =
      wait && bindingsOf(handle).some((binding) => binding.start > end && binding.start < wait.start);
    if (wait && !isReassigned) return wait;
  }
  return undefined;
}

/** A patch of the thread, pool or loop itself is only needed to start the work. */
function replacesScheduler(patch: Node): boolean {
  const names = positionalArguments(patch).map((argument) => stringValue(argument)?.split(".").at(-1) ?? "");
  return names.some((name) => SPAWN.test(name) || /^(Thread|Timer|\w*Executor|start|get_\w+_loop)$/.test(name));
}

function isWait(call: Node): boolean {
  return ANY_WAIT.test(calleeName(call)) && receiverOf(call)?.type !== "string";
}

/** The variable that holds the work which this call starts, or a list of such work. */
function handleOf(program: PythonProgram, { module, node: call }: ModuleNode): Node | undefined {
  const thread = calleeName(call) === "start" ? receiverOf(call) : undefined;
  if (thread?.type === "identifier") {
    const handle = sourceOfLoop(thread) ?? thread;
    const values = bindingsOf(handle).flatMap((binding) => assignedValue(binding) ?? []);
    return values.some((value) => hasCallTo(value, THREAD)) ? handle : undefined;
  }
  const list = calleeName(callAround(call)) === "append" ? receiverOf(callAround(call) ?? call) : undefined;
  const value = /^list(_comprehension)?$/.test(call.parent?.type ?? "") ? call.parent : call;
  const handle = list ?? (value?.field === "right" ? child(value.parent, "left") : undefined);
  if (handle?.type !== "identifier") return undefined;
  if (SPAWN.test(calleeName(call))) return handle;
  return returnsEarly(program.definition(module, child(call, "function"))?.node) ? handle : undefined;
}

/** Whether a call of the function returns before its work is done. */
function returnsEarly(definition: Node | undefined): boolean {
  if (definition?.type !== "function_definition") return false;
  const results = nodesIn(definition, "return_statement").flatMap(({ children }) => children.map(followVariables));
  const startsWork = (result: Node) => SPAWN.test(calleeName(result)) || THREAD.test(calleeName(result));
  return isAsync(definition) || (results.length > 0 && results.every(startsWork));
}

/** The `threads` of a `thread` that is bound by `for thread in threads`. */
function sourceOfLoop(name: Node): Node | undefined {
  const loops = bindingsOf(name).flatMap(({ parent }) => (parent?.type.startsWith("for_") ? parent : []));
  const around = loops.findLast((loop) => loop.type === "for_in_clause" || contains(loop, name));
  const items = child(around, "right");
  return items?.type === "identifier" ? items : undefined;
}

function refersTo(use: Node, handle: Node): boolean {
  const name = sourceOfLoop(use) ?? use;
  return name.text === handle.text && name.scope === handle.scope;
}

function waitOn(use: Node): Node | undefined {
  const { parent } = use;
  if (parent?.type === "await") return parent;
  if (WAIT_ON.test(attributeName(parent)) && parent?.field === "function") return parent.parent;
  const call = callAround(parent?.type === "list_splat" || parent?.type === "list" ? parent : use);
  return WAIT_FOR.test(calleeName(call)) ? call : undefined;
}

/** Indents what follows a `with` block, up to the wait. */
function moveInside(source: PythonSource, statement: Node, wait: Node, onlyPatches: boolean): Fix | undefined {
  const { blocks } = bodyBlocks(source, statement.parent);
  const first = blocks.findIndex(({ node }) => node === statement) + 1;
  const moved = blocks.slice(first, blocks.findIndex(({ node }) => contains(node, wait)) + 1);
  const [inner] = child(statement, "body")?.children ?? [];
  const [from, last] = [blocks[first - 1]?.end, moved.at(-1)];
  if (!inner || !last || from === undefined || lineStart(source.text, inner.start) <= statement.start) return undefined;
  // Indenting would change the text of a string that spans lines.
  if (moved.some(({ node }) => descendants(node, "string").some((string) => textOf(source, string).includes("\n"))))
    return undefined;
  const [outer, deeper] = [indentAt(source, statement), indentAt(source, inner)];
  const text = source.text.slice(from, last.end).replace(new RegExp(`^${outer}(?=.*\\S)`, "gm"), deeper);
  const isBare =
    moved.length === 1 && nodesIn(last.node, "call").every((call) => call === wait || call === awaited(wait));
  return { safety: isBare && onlyPatches ? "safe" : "unsafe", edits: [{ start: from, end: last.end, text }] };
}
