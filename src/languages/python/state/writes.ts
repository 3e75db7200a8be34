import type { Module, PythonProgram } from "../resolve/program.js";
import { parametersOf } from "../syntax/definitions.js";
import { callAround, positionalArguments } from "../syntax/expressions.js";
import { child, descendants, type Node } from "../syntax/node.js";

const CHANGING_METHOD =
  /^(append|extend|insert|remove|pop|clear|sort|reverse|add|discard|update|set|put|post|write|create|delete|save|register|unlink|touch|mkdir|execute|commit|__next__)(_|$|left|item|default)/;

/** Whether this use of a variable visibly changes the object in it, here or in a function that it is passed to. */
export function isWrite(program: PythonProgram, module: Module, use: Node, depth = 0): boolean {
  let top = use;
  while (top.parent && isDerivedFrom(top.parent, top)) {
    const method = top.parent.type === "call" ? child(top, "attribute")?.text : undefined;
    if (method !== undefined && (CHANGING_METHOD.test(method) || isResultUnused(top.parent))) return true;
    top = top.parent;
  }
  const context = top.parent?.type ?? "";
  if (top !== use && ((top.field === "left" && context.endsWith("assignment")) || context === "delete_statement"))
    return true;

  const call = callAround(top);
  const callee = child(call, "function");
  if (/^builtins\.(next|setattr|delattr)$/.test(program.externalName(module, callee)))
    return positionalArguments(call)[0] === top;
  const definition = call && depth < 3 ? program.definition(module, callee) : undefined;
  if (!definition) return false;
  const keyword = top.parent?.type === "keyword_argument" ? top.parent.children[0]?.text : undefined;
  const index = positionalArguments(call).indexOf(top);
  const parameter = parametersOf(definition.node).find(({ name }, at) =>
    keyword ? name.text === keyword : at === index,
  );
  return !!parameter && usesOf(parameter.name).some((inner) => isWrite(program, definition.module, inner, depth + 1));
}

/** The reads of a function's parameter or local variable. */
export function usesOf(binding: Node): Node[] {
  const within = binding.scope ? descendants(binding.scope.node, "identifier") : [];
  return within.filter((node) => node.scope === binding.scope && node.text === binding.text && !node.binds);
}

/** Whether `outer` is a member, an item or a method result of `inner`, or a path below it. */
function isDerivedFrom(outer: Node, inner: Node): boolean {
  if (outer.children[0] !== inner) return false;
  if (outer.type === "binary_operator") return child(outer, "operator")?.text === "/";
  if (outer.type === "call") return inner.type === "attribute" && child(inner, "attribute")?.text !== "copy";
  return /^(attribute|subscript|parenthesized_expression)$/.test(outer.type);
}

/** A call whose result is not used is assumed to have an effect, unless it is an assertion. */
function isResultUnused(call: Node): boolean {
  const holder = call.parent?.type === "await" ? call.parent.parent : call.parent;
  return holder?.type === "expression_statement" && !/^assert/.test(child(call.children[0], "attribute")?.text ?? "");
}
