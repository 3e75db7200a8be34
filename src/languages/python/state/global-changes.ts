import { attributeName, behind, nodesIn, spellingOf } from "../quality/reading.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { nameOfDefinition } from "../syntax/definitions.js";
import { argumentsOf, stringValue } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";

/** A change to `os.environ` or to an app's `dependency_overrides`. */
export interface Change extends ModuleNode {
  /** The function that makes it. */
  readonly code: Node;
  readonly store: "environ" | "dependency_overrides";
  readonly object: Node;
  /** Nothing for a computed name of a variable, and for a change to the whole store. */
  readonly key: string | undefined;
  /** It removes, puts back what was saved, or stands in a teardown. */
  readonly undoes: boolean;
}

export function changesIn(program: Program, { module, node: code }: ModuleNode): Change[] {
  if (!/environ|dependency_overrides/.test(textOf(module.source, code))) return [];

  function change(node: Node, object: Node | undefined, name: Node | undefined, value?: Node): Change[] {
    const store = program.externalName(module, object) === "os.environ" ? "environ" : attributeName(object);
    if (!object || (store !== "environ" && store !== "dependency_overrides")) return [];
    const key = store === "environ" ? stringValue(name) : name && spellingOf(name);
    const given = value && textOf(module.source, behind(value));
    const undoes =
      !given || /^(\{\s*\}|dict\(\))$|environ|getenv|dependency_overrides/.test(given) || isTeardown(code, node);
    return [{ module, node, code, store, object, key, undoes }];
  }

  const atTarget = (target: Node, value?: Node) =>
    target.type === "subscript"
      ? change(target, child(target, "value"), child(target, "subscript"), value)
      : change(target, target, undefined, value);
  const byMethod = (method: Node) => {
    const [name, object, [first, second]] = [
      attributeName(method),
      child(method, "object"),
      argumentsOf(method.parent),
    ];
    if (name === "pop" || name === "clear") return change(method, object, first);
    if (name === "setdefault") return change(method, object, first, second);
    return name === "update" ? change(method, object, undefined, first) : [];
  };
  return [
    ...nodesIn(code, "assignment").flatMap((node) => atTarget(node.children[0] ?? node, child(node, "right"))),
    ...nodesIn(code, "delete_statement").flatMap((node) =>
      nodesIn(node, "subscript").flatMap((item) => atTarget(item)),
    ),
    ...nodesIn(code, "attribute").flatMap(byMethod),
  ];
}

/** A nested function may be a finalizer. */
function isTeardown(definition: Node, node: Node): boolean {
  return (
    /tear_?down/i.test(nameOfDefinition(definition)) ||
    enclosing(node, "function_definition", "lambda", "finally_clause") !== definition ||
    nodesIn(definition, "yield").some(({ end }) => end <= node.start)
  );
}
