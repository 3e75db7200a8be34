import { child, type Node } from "./node.js";

export function unparenthesized(node: Node): Node {
  const [inner] = node.children;
  return node.type === "parenthesized_expression" && inner ? unparenthesized(inner) : node;
}

/** The identifiers of `a.b.c`. Undefined for any other expression. */
export function dottedParts(node: Node | undefined): Node[] | undefined {
  if (node?.type === "identifier") return [node];
  if (node?.type === "dotted_name") return [...node.children];
  if (node?.type !== "attribute") return undefined;
  const [object, attribute] = node.children;
  const parts = dottedParts(object);
  return parts && attribute && [...parts, attribute];
}

/** `a.b.c` as text; empty for any other expression. */
export function dottedText(node: Node | undefined): string {
  return (dottedParts(node) ?? []).map(({ text }) => text).join(".");
}

/** The last name of what is called: `run` in `subprocess.run(…)` and in `make().run(…)`. */
export function calleeName(call: Node | undefined): string {
  const callee = call?.type === "call" ? child(call, "function") : undefined;
  return (callee?.type === "attribute" ? child(callee, "attribute") : callee)?.text ?? "";
}

/** `f` for the call `f(…)`. Any other expression is returned as it is, as a decorator can have either form. */
export function withoutCall(node: Node | undefined): Node | undefined {
  return node?.type === "call" ? child(node, "function") : node;
}

export function argumentsOf(call: Node | undefined): readonly Node[] {
  const list = child(call, "arguments");
  return list?.type === "argument_list" ? list.children : list ? [list] : [];
}

export function positionalArguments(call: Node | undefined): Node[] {
  return argumentsOf(call).filter(({ type }) => type !== "keyword_argument" && type !== "dictionary_splat");
}

export function keywordArgument(call: Node | undefined, name: string): Node | undefined {
  const isNamed = (node: Node) => node.type === "keyword_argument" && node.children[0]?.text === name;
  return child(argumentsOf(call).find(isNamed), "value");
}

/** The call of which the node is an argument, by position or by keyword. */
export function callAround(node: Node): Node | undefined {
  const list = node.parent?.type === "keyword_argument" ? node.parent.parent : node.parent;
  return list?.type === "argument_list" && list.parent?.type === "call" ? list.parent : undefined;
}

/** The text between a string's quotes, with escapes as written. Undefined for an f-string with fields. */
export function stringValue(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if (node.type === "parenthesized_expression") return stringValue(node.children[0]);
  if (node.type === "concatenated_string") {
    const parts = node.children.map(stringValue);
    return parts.includes(undefined) ? undefined : parts.join("");
  }
  if (node.type !== "string" || node.children.some(({ type }) => type === "interpolation")) return undefined;
  return node.children.find(({ type }) => type === "string_content")?.text ?? "";
}

/** The items of a list, tuple or set literal. Any other expression is returned as the only item. */
export function itemsOf(node: Node): readonly Node[] {
  const bare = unparenthesized(node);
  return ["list", "tuple", "set", "expression_list"].includes(bare.type) ? bare.children : [bare];
}

/** The value that a plain or annotated assignment gives to this name. Undefined for unpacking and other bindings. */
export function assignedValue(binding: Node | undefined): Node | undefined {
  if (binding?.field !== "left" || binding.parent?.type !== "assignment") return undefined;
  let value = child(binding.parent, "right");
  while (value?.type === "assignment") value = child(value, "right");
  return value;
}
