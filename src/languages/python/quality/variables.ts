import { onlyItem } from "../../../engine/collections.js";
import { assignedValue, unparenthesized } from "../syntax/expressions.js";
import { bindingsOf, child, enclosing, isGlobal, type Node } from "../syntax/node.js";
import { nodesIn } from "./syntax-queries.js";

/** The one place that gives a local variable its value. */
export function onlyBinding(name: Node): Node | undefined {
  return isGlobal(name) ? undefined : onlyItem(bindingsOf(name));
}

export function isParameter(name: Node): boolean {
  return !!bindingsOf(name)[0]?.parent?.type.includes("parameter");
}

/** Whether renaming it is harmless. A parameter's name selects a fixture, and a definition's can show in a result. */
export function isLocalVariable(name: Node): boolean {
  const [binding] = isGlobal(name) || name.scope?.kind === "class" ? [] : bindingsOf(name);
  return !!binding && !/parameter|_definition|dotted_name/.test(binding.parent?.type ?? "");
}

/** Skips parentheses, and follows local variables that are assigned once to their value. */
export function followVariables(expression: Node): Node {
  const node = unparenthesized(expression);
  const value = assignedValue(onlyBinding(node));
  return value && value.end <= node.start ? followVariables(value) : node;
}

/** The expression, and every expression that flows into it through local variables that are assigned once. */
export function inputsOf(expression: Node): Node[] {
  const found = new Set([expression]);
  for (const node of found) {
    for (const name of nodesIn(node, "identifier")) {
      const binding = onlyBinding(name);
      const value = binding && child(enclosing(binding, "assignment"), "right");
      if (value && value.end <= name.start) found.add(value);
    }
  }
  return [...found];
}
