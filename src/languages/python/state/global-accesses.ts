import type { NamedState, StateId } from "../../../engine/facts/state.js";
import type { Module, ModuleNode, PythonProgram, ResolvedName } from "../resolve/program.js";
import { decorated } from "../syntax/definitions.js";
import {
  argumentsOf,
  assignedValue,
  calleeName,
  positionalArguments,
  stringValue,
  unparenthesized,
} from "../syntax/expressions.js";
import { child, descendants, enclosing, type Node, walk } from "../syntax/node.js";
import { mutabilityOf } from "./mutability.js";
import { isWrite } from "./writes.js";

/** A use of `os.environ`, of an app's `dependency_overrides`, or of a production variable. */
export interface GlobalAccess extends ModuleNode {
  readonly state: NamedState;
  /** `restore` removes a value or writes back a saved one. `update` computes the new value from the old. */
  readonly action: "read" | "set" | "update" | "restore";
  /** The expression for the whole: `os.environ` or `app.dependency_overrides`. */
  readonly holder: Node;
}

type MappingKind = "environment" | "dependency-override";

/** A write through such a proxy goes to the current request or application, and ends with it. */
const CONTEXT_PROXY = /^werkzeug\.(local\.)?LocalProxy$/;
const MAPPING_NAMES = new Map<string | undefined, MappingKind>([
  ["environ", "environment"],
  ["dependency_overrides", "dependency-override"],
]);

export function globalAccessesIn(program: PythonProgram, { module, node: root }: ModuleNode): GlobalAccess[] {
  const accesses: GlobalAccess[] = [];
  walk(root, (node) => {
    if (isOverrides(node)) accesses.push(mappingAccess(program, module, "dependency-override", node));
    if (node.type !== "identifier" || !node.scope || module.source.importAt.has(node)) return;
    const { use, target } = follow(program, module, node);
    if (target?.kind === "symbol") accesses.push(...variableAccess(program, module, use, target));
    else if (isEnvironment(target)) accesses.push(mappingAccess(program, module, "environment", use));
  });
  return accesses;
}

/** Follows `package.module.name` up to the first variable, or to the environment. */
function follow(program: PythonProgram, module: Module, name: Node): { use: Node; target: ResolvedName | undefined } {
  let [use, target] = [name, program.variable(module, name)];
  while (target && target.kind !== "symbol" && !isEnvironment(target) && use.field === "object" && use.parent) {
    [use, target] = [use.parent, program.attribute(target, child(use.parent, "attribute")?.text ?? "")];
  }
  return { use, target };
}

function isEnvironment(target: ResolvedName | undefined): boolean {
  return target?.kind === "external" && (target.name === "os.environ" || target.name === "os.getenv");
}

function isOverrides(node: Node): boolean {
  return node.type === "attribute" && child(node, "attribute")?.text === "dependency_overrides";
}

function variableAccess(
  program: PythonProgram,
  module: Module,
  use: Node,
  target: ResolvedName & { kind: "symbol" },
): GlobalAccess[] {
  const value = target.module.isTestSide ? undefined : assignedValue(target.binding);
  if (!value || CONTEXT_PROXY.test(program.externalName(target.module, child(value, "function")))) return [];
  // We cannot tell what a method of an application or a logger does. An assignment to one is still a write.
  const callsOpaqueMethod = () =>
    enclosing(use, "call")?.start === use.start &&
    value.type === "call" &&
    mutabilityOf(program, { module: target.module, node: value }) === "object";
  const writes = (use.field === "left" || isWrite(program, module, use)) && !callsOpaqueMethod();
  const state: NamedState = { kind: "production-variable", key: [target.module.path, target.name], name: target.name };
  return [{ module, node: use, holder: use, state, action: writes ? "set" : "read" }];
}

function mappingAccess(program: PythonProgram, module: Module, kind: MappingKind, holder: Node): GlobalAccess {
  const access = (node: Node, key: Node | undefined, action: GlobalAccess["action"]): GlobalAccess => ({
    module,
    node,
    holder,
    action,
    state: entryOf(program, module, kind, key),
  });
  const actionFor = (value: Node | undefined) => (value ? actionOfWriting(program, module, value) : "restore");

  const outer = holder.parent;
  if (holder.field === "function") return access(holder, positionalArguments(outer)[0], "read");
  if (outer?.type === "attribute") {
    const [first, second] = argumentsOf(outer.parent);
    const method = child(outer, "attribute")?.text;
    if (method === "pop" || method === "clear" || method === "__delitem__") return access(outer, first, "restore");
    if (method === "setdefault" || method === "__setitem__") return access(outer, first, actionFor(second));
    return method === "update" ? access(outer, undefined, actionFor(first)) : access(outer, first, "read");
  }
  const node = outer?.type === "subscript" && holder.field === "value" ? outer : holder;
  const key = node === holder ? undefined : child(node, "subscript");
  const context = node.field === "left" ? node.parent?.type : undefined;
  if (context === "assignment") return access(node, key, actionFor(assignedValue(node)));
  if (context === "augmented_assignment") return access(node, key, "update");
  return access(
    node,
    key,
    enclosing(node, "delete_statement", "subscript")?.type === "delete_statement" ? "restore" : "read",
  );
}

/** Without a key it is the whole mapping. */
function entryOf(program: PythonProgram, module: Module, kind: MappingKind, key: Node | undefined): NamedState {
  if (!key) return { kind, key: [] };
  const target = kind === "dependency-override" ? program.resolve(module, key) : undefined;
  if (target?.kind === "symbol") return { kind, key: [`${target.module.path} ${target.name}`], name: target.name };
  const name = target?.kind === "external" ? target.name : stringValue(key);
  return { kind, key: [name ?? null], name };
}

function actionOfWriting(program: PythonProgram, module: Module, written: Node): GlobalAccess["action"] {
  const value = unparenthesized(written);
  const isEmpty =
    value.type === "call"
      ? program.externalName(module, child(value, "function")) === "builtins.dict" && argumentsOf(value).length === 0
      : value.type === "dictionary" && value.children.length === 0;
  if (isEmpty || isSavedValue(program, module, value)) return "restore";
  return mappingsIn(program, module, value).length > 0 ? "update" : "set";
}

/** A variable that holds what was read from one of the mappings, or an item of it. */
function isSavedValue(program: PythonProgram, module: Module, name: Node): boolean {
  if (name.type === "subscript") return isSavedValue(program, module, name.children[0] ?? name);
  return (name.scope?.bindings.get(name.text) ?? []).some((binding) => {
    const value = assignedValue(binding);
    if (!value || value.end > name.start) return false;
    return mappingsIn(program, module, value).length > 0 || isSavedValue(program, module, value);
  });
}

function mappingsIn(program: PythonProgram, module: Module, root: Node): MappingKind[] {
  const kinds: MappingKind[] = [];
  walk(root, (node) => {
    if (isOverrides(node)) kinds.push("dependency-override");
    else if (node.scope && isEnvironment(follow(program, module, node).target)) kinds.push("environment");
  });
  return kinds;
}

/** What calls in the code restore later: `patch.dict(os.environ)` all of it, `monkeypatch.setenv` one variable. */
export function patchedIn(program: PythonProgram, { module, node }: ModuleNode): StateId[] {
  return descendants(decorated(node), "call").flatMap((call): StateId[] => {
    const name = calleeName(call);
    const [first, second] = argumentsOf(call);
    if (name === "setenv" || name === "delenv") return [entryOf(program, module, "environment", first)];
    if (first && (name === "setitem" || name === "delitem")) {
      const aliased = first.scope?.bindings.get(first.text)?.map(assignedValue).at(-1);
      return mappingsIn(program, module, aliased ?? first).map((kind) => entryOf(program, module, kind, second));
    }
    const isPatch = /^(dict|object|patch|setattr|addCleanup|addfinalizer)$/.test(name);
    if (!isPatch || program.externalName(module, child(call, "function")) === "builtins.dict") return [];
    const quoted = argumentsOf(call).flatMap(
      (part) =>
        MAPPING_NAMES.get(
          stringValue(child(part, "value") ?? part)
            ?.split(".")
            .at(-1),
        ) ?? [],
    );
    return [...quoted, ...mappingsIn(program, module, call)].map((kind) => ({ kind, key: [] }));
  });
}
