import { callAround, calleeName, dottedText } from "../syntax/expressions.js";
import { child, enclosing, type Node } from "../syntax/node.js";
import { conditionsIn } from "./conditions.js";
import { nodesIn } from "./syntax-queries.js";
import { onlyBinding } from "./variables.js";

/** Whether no branch can skip the node. `if guard:` around `guard.allows()` cannot, because a mock is truthy. */
function isOutsideBranches(node: Node, definition: Node): boolean {
  const receivers = nodesIn(node, "attribute").map((attribute) => dottedText(child(attribute, "object")));
  const checksReceiver = (condition: Node | undefined) =>
    !!condition &&
    conditionsIn(condition).every(
      ({ relation, operands: [name] }) =>
        /^(truthy|not null)$/.test(relation) && dottedText(name) !== "" && receivers.includes(dottedText(name)),
    );
  for (let at = node; at.parent && at.parent !== definition; at = at.parent) {
    if (at.field === "consequence" && !checksReceiver(child(at.parent, "condition"))) return false;
    if (at.field === "alternative" || /^(except_clause|case_clause|function_definition|lambda)$/.test(at.type))
      return false;
  }
  return true;
}

/** No branch can skip it, and any earlier `return` only rejects bad input, as under `if not order:`. */
export function isOnMainPath(node: Node, definition: Node): boolean {
  const rejectsInput = (exit: Node) => {
    const condition = child(enclosing(exit, "if_statement"), "condition");
    return !!condition && conditionsIn(condition).every(({ relation }) => /^(falsy|null|<=?)$/.test(relation));
  };
  const exits = nodesIn(definition, "return_statement").filter(({ end }) => end <= node.start);
  return isOutsideBranches(node, definition) && exits.every(rejectsInput);
}

/** No branch can skip it, it is not in a loop, and no `return` comes before it. */
export function isUnavoidable(node: Node, definition: Node): boolean {
  const exitsEarly = nodesIn(definition, "return_statement").some(({ end }) => end <= node.start);
  return !exitsEarly && isOutsideBranches(node, definition) && !enclosing(node, "for_statement", "while_statement");
}

/**
 * Whether an `if`, a `while` or an assertion tests the truth of the value, directly or through a variable.
 * `isResultTested` says whether the caller tests the function's result.
 */
export function isUsedAsCondition(node: Node, definition: Node, isResultTested: boolean): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (node.field === "condition" || parent.type === "not_operator") return true;
  if (parent.type === "assert_statement") return parent.children[0] === node;
  if (parent.type === "conditional_expression") return parent.children[1] === node;
  if (parent.type === "return_statement") return isResultTested;
  const call = callAround(node);
  if (/^(bool|assertTrue|assertFalse)$/.test(calleeName(call))) return true;
  if (call && /^(run|run_until_complete)$/.test(calleeName(call)))
    return isUsedAsCondition(call, definition, isResultTested);
  const isNullCheck =
    parent.type === "comparison_operator" && parent.children.some(({ type }) => /^(none|true|false)$/.test(type));
  if (isNullCheck || /^(await|parenthesized_expression|boolean_operator|named_expression)$/.test(parent.type)) {
    return isUsedAsCondition(parent, definition, isResultTested);
  }
  const name = parent.type === "assignment" && node.field === "right" ? child(parent, "left") : undefined;
  if (!name || onlyBinding(name) !== name) return false;
  const uses = nodesIn(definition, "identifier").filter((use) => use.text === name.text && use.scope === name.scope);
  return uses.some((use) => use.start > parent.end && isUsedAsCondition(use, definition, isResultTested));
}
