import { type Fix, type LateWait, MAX_FOLLOWED_CHARACTERS } from "../../../engine/facts/quality.js";
import { contains, type Span } from "../../../engine/tree/edits.js";
import type { Module, ModuleNode, Program } from "../resolve/program.js";
import { assignedValue, callAround, calleeName, positionalArguments, stringValue } from "../syntax/expressions.js";
import { child, descendants, enclosing, type Node } from "../syntax/node.js";
import { isAsync } from "./contracts.js";
import { contextBoundTo, isMonkeypatch, mayHaveMocks, mockCallAt } from "./mock-calls.js";
import { moveInside } from "./move-inside.js";
import { attributeName, awaited, behind, nodesIn, quoteOf, receiverOf } from "./reading.js";

const SPAWN = /^(submit|create_task|ensure_future|run_in_executor|run_coroutine_threadsafe|apply_async|map_async)$/;
const THREAD = /^(Thread|Timer)$/;
const WAIT_ON = /^(result|join|exception)$/;
const WAIT_FOR = /^(wait|wait_for|gather|as_completed|run_until_complete|run)$/;
const ANY_WAIT =
  /wait|^(result|join|exception|get|acquire|shutdown|as_completed|run_until_complete|run|done|is_alive|recv)$/;

export function lateWaitsIn(program: Program, module: Module): LateWait[] {
  const { source } = module;
  if (!mayHaveMocks(source.text)) return [];
  const found = new Map<Node, Fix | undefined>();
  // With nested blocks, the outermost is fixed first. The next pass then fixes the next one.
  for (const statement of descendants(source.root, "with_statement")) {
    const contexts = contextsOf(statement);
    const patches = contexts.filter((node) => isPatch(program, { module, node }));
    const wait = patches.length > 0 ? lateWait(program, module, statement, patches, statement) : undefined;
    if (wait && !found.has(wait))
      found.set(wait, moveInside(source, statement, wait, patches.length === contexts.length));
  }
  for (const stop of descendants(source.root, "call").filter((call) => calleeName(call) === "stop")) {
    const patch = behind(receiverOf(stop) ?? stop);
    const span = { start: patch.end, end: stop.start };
    const wait = isPatch(program, { module, node: patch }) && lateWait(program, module, stop, [patch], span);
    if (wait && !found.has(wait)) found.set(wait, undefined);
  }
  return [...found].map(([node, fix]) => ({ ...quoteOf({ module, node }), fix }));
}

function contextsOf(statement: Node): Node[] {
  const items = statement.children.find(({ type }) => type === "with_clause")?.children ?? [];
  return items.flatMap(({ children: [value] }) => (value?.type === "as_pattern" ? value.children[0] : value) ?? []);
}

function isPatch(program: Program, at: ModuleNode): boolean {
  return (
    mockCallAt(program, at)?.kind === "patch" ||
    (calleeName(at.node) === "context" && isMonkeypatch(receiverOf(at.node)))
  );
}

/** The first wait after `end` for work that starts between `start` and `end`, if nothing in between waits. */
function lateWait(
  program: Program,
  module: Module,
  anchor: Node,
  patches: readonly Node[],
  { start, end }: Span,
): Node | undefined {
  const definition = enclosing(anchor, "function_definition");
  if (!definition || definition.end - definition.start > MAX_FOLLOWED_CHARACTERS || patches.some(replacesScheduler))
    return undefined;
  const own = (type: string) =>
    nodesIn(definition, type).filter((node) => enclosing(node, "function_definition", "lambda") === definition);
  const [calls, awaits] = [own("call"), own("await").filter(awaited)];
  for (const call of calls.filter((node) => contains({ start, end }, node))) {
    const handle = handleOf(program, { module, node: call });
    const isInside = (node: Node) => node !== call && node.end >= call.end && node.end <= end;
    const pool = receiverOf(call);
    const closes = pool?.scope?.bindings
      .get(pool.text)
      ?.some((binding) => contextBoundTo(binding) && binding.start > start);
    if (!handle || closes || awaits.some(isInside) || calls.some((node) => isInside(node) && isWait(node))) continue;
    const waits = own("identifier")
      .filter((use) => use.start > end && refersTo(use, handle))
      .flatMap((use) => waitOn(use) ?? []);
    const isRenewed = (wait: Node) =>
      handle.scope?.bindings.get(handle.text)?.some((binding) => binding.start > end && binding.start < wait.start);
    if (waits[0] && !isRenewed(waits[0])) return waits[0];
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
function handleOf(program: Program, { module, node: call }: ModuleNode): Node | undefined {
  const thread = calleeName(call) === "start" ? receiverOf(call) : undefined;
  if (thread?.type === "identifier") {
    const handle = sourceOfLoop(thread) ?? thread;
    const values = handle.scope?.bindings.get(handle.text)?.flatMap((binding) => assignedValue(binding) ?? []) ?? [];
    return values.some((value) => nodesIn(value, "call").some((creation) => THREAD.test(calleeName(creation))))
      ? handle
      : undefined;
  }
  const list = calleeName(callAround(call)) === "append" ? receiverOf(callAround(call) ?? call) : undefined;
  const value = /^list(_comprehension)?$/.test(call.parent?.type ?? "") ? call.parent : call;
  const handle = list ?? (value?.field === "right" ? child(value.parent, "left") : undefined);
  if (handle?.type !== "identifier") return undefined;
  return SPAWN.test(calleeName(call)) || returnsEarly(program.definition(module, child(call, "function"))?.node)
    ? handle
    : undefined;
}

/** Whether a call of the function returns before its work is done. */
function returnsEarly(definition: Node | undefined): boolean {
  if (definition?.type !== "function_definition") return false;
  const results = nodesIn(definition, "return_statement").flatMap(({ children }) => children.map(behind));
  return (
    isAsync(definition) ||
    (results.length > 0 && results.every((result) => SPAWN.test(calleeName(result)) || THREAD.test(calleeName(result))))
  );
}

/** The `threads` of a `thread` that is bound by `for thread in threads`. */
function sourceOfLoop(name: Node): Node | undefined {
  const loops = name.scope?.bindings
    .get(name.text)
    ?.flatMap(({ parent }) => (parent?.type.startsWith("for_") ? parent : []));
  const items = child(
    loops?.findLast((loop) => loop.type === "for_in_clause" || contains(loop, name)),
    "right",
  );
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
