import { argumentsOf, dottedParts } from "../../syntax/expressions.js";
import { child, enclosing, type Node } from "../../syntax/node.js";
import { attribute, call, itemOf } from "./calls.js";
import { closure, parametersIn } from "./definitions.js";
import type { StackFrame } from "./frame.js";
import { classMember, variable } from "./lookup.js";
import { callMethod } from "./methods.js";
import { compare, operate, subscript, withField, withItem } from "./operators.js";
import type { CallArguments, PyValue } from "./value.js";
import {
  boolean,
  container,
  DATA,
  dictionary,
  integer,
  literalIn,
  NO_VARIABLES,
  NONE,
  optionsOf,
  sequence,
  string,
  textIn,
  truthOf,
  UNKNOWN,
  union,
  withFieldSet,
} from "./values.js";

/** The value of an expression. Its effects are recorded in the frame. */
export function evaluate(frame: StackFrame, node: Node | undefined): PyValue {
  if (!node) return NONE;
  if (node.type === "identifier") return variable(frame, node);
  const { children } = node;
  // Array destructuring runs an iterator, which is measurably slow in this hot function.
  const first = children[0];
  const second = children[1];
  const third = children[2];
  switch (node.type) {
    case "attribute":
      return attribute(frame, evaluate(frame, first), second?.text ?? "");
    case "call":
      return evaluateCall(frame, node);
    case "string":
      return evaluateString(frame, node);
    case "concatenated_string":
      return string(children.map((part) => textIn(evaluate(frame, part))).join(""));
    case "none":
      return NONE;
    case "true":
    case "false":
      return boolean(node.type === "true");
    case "integer":
      return integer(node.text !== "0");
    case "parenthesized_expression":
    case "await":
      return evaluate(frame, children.at(-1));
    case "list":
    case "tuple":
    case "set":
    case "expression_list":
      return sequence(evaluateArguments(frame, children, true).positional);
    case "dictionary":
      return evaluateDictionary(frame, node);
    case "list_comprehension":
    case "set_comprehension":
    case "dictionary_comprehension":
    case "generator_expression":
      for (const clause of children.slice(1)) {
        if (clause.type !== "for_in_clause") evaluate(frame, clause);
        else assign(frame, child(clause, "left"), itemOf(frame, evaluate(frame, child(clause, "right"))));
      }
      return container([evaluate(frame, first)]);
    case "pair":
      evaluate(frame, first);
      return evaluate(frame, second);
    case "subscript":
      return subscript(frame, evaluate(frame, first), second, evaluate(frame, second));
    case "not_operator": {
      const truth = truthOf(evaluate(frame, first));
      return boolean(truth === undefined ? undefined : !truth);
    }
    case "boolean_operator": {
      const left = evaluate(frame, first);
      const decisive = second?.type === "or";
      const truth = decide(frame, left);
      if (truth !== undefined) return truth === decisive ? left : evaluate(frame, third);
      const right = frame.withValuesOnly(frame.skipsUndecided, () => evaluate(frame, third));
      return union([...optionsOf(left).filter((option) => truthOf(option) !== !decisive), right]);
    }
    case "conditional_expression": {
      const truth = decide(frame, evaluate(frame, second));
      if (truth !== undefined) return evaluate(frame, truth ? first : third);
      return frame.withValuesOnly(frame.skipsUndecided, () => union([evaluate(frame, first), evaluate(frame, third)]));
    }
    case "comparison_operator": {
      const operands = children.filter(({ field }) => field !== "operators").map((part) => evaluate(frame, part));
      return compare(frame, second?.type ?? "", operands);
    }
    case "binary_operator":
      return operate(frame, evaluate(frame, first), second?.type ?? "", evaluate(frame, third));
    case "named_expression":
    case "assignment": {
      const expression = child(node, "right") ?? child(node, "value");
      const value = evaluate(frame, expression);
      if (expression) assign(frame, first, value);
      return value;
    }
    case "augmented_assignment": {
      const operator = second?.type.slice(0, -1) ?? "";
      assign(frame, first, operate(frame, evaluate(frame, first), operator, evaluate(frame, third)));
      return NONE;
    }
    case "lambda":
      return closure(frame, node);
    case "yield": {
      const value = evaluate(frame, children.slice(1).at(-1));
      frame.yielded.push(second?.type === "from" ? itemOf(frame, value) : value);
      frame.patchesAtYield ??= frame.patches;
      return UNKNOWN;
    }
    default:
      for (const part of children) evaluate(frame, part);
      return DATA;
  }
}

/** Which branch this condition selects. Undefined if both have to be considered. */
export function decide(frame: StackFrame, condition: PyValue): boolean | undefined {
  return frame.interpreter.mode === "likely" ? truthOf(condition) : undefined;
}

export function assign(frame: StackFrame, target: Node | undefined, value: PyValue): void {
  if (!target) return;
  const first = target.children[0];
  const second = target.children[1];
  if (target.type === "identifier") frame.variables.set(target.text, value);
  else if (target.type === "attribute" || target.type === "subscript") {
    const owner = evaluate(frame, first);
    const changed =
      target.type === "attribute"
        ? withField(frame, owner, second?.text ?? "", value)
        : withItem(frame, owner, evaluate(frame, second), value);
    if (changed) update(frame, first, changed);
  } else if (target.type === "as_pattern_target" || target.type === "parenthesized_expression")
    assign(frame, first, value);
  else if (target.type.includes("splat")) assign(frame, target.children.at(-1), container([value]));
  else {
    const { length } = target.children;
    for (const [index, part] of target.children.entries()) {
      const at = (option: PyValue) =>
        (option.kind === "data" && option.exact && option.items.length === length ? option.items[index] : undefined) ??
        itemOf(frame, option);
      assign(frame, part, union(optionsOf(value).map(at)));
    }
  }
}

/** Stores a changed object where it came from, if that is a variable or a chain of fields. */
function update(frame: StackFrame, place: Node | undefined, value: PyValue): void {
  if (place?.type === "identifier") frame.variables.set(place.text, value);
  if (place?.type !== "attribute" || !dottedParts(place)) return;
  const [first, second] = place.children;
  const owner = frame.withValuesOnly(true, () => evaluate(frame, first));
  if (owner.kind === "instance" && second) update(frame, first, withFieldSet(owner, second.text, value));
}

function evaluateCall(frame: StackFrame, node: Node): PyValue {
  const callee = node.children[0];
  if (callee?.type !== "attribute") {
    const target = evaluate(frame, callee);
    return call(frame, target, evaluateArguments(frame, argumentsOf(node)), { node }).value;
  }
  const place = callee.children[0];
  const name = callee.children[1]?.text ?? "";
  const isSuper = place?.type === "call" && place.children[0]?.text === "super";
  const self = isSuper ? parametersIn(frame.code)[0]?.name : place;
  const owner = evaluate(frame, self);
  const args = evaluateArguments(frame, argumentsOf(node));
  const { value, receiver } = isSuper
    ? call(frame, inheritedMember(frame, owner, name, node), args, { node })
    : callMethod(frame, owner, name, args, node);
  if (receiver && receiver !== owner) update(frame, self, receiver);
  return value;
}

/** The value of `super().name` at this node. */
function inheritedMember(frame: StackFrame, self: PyValue, name: string, node: Node): PyValue {
  return "code" in self ? classMember(frame, self, name, enclosing(node, "class_definition")) : UNKNOWN;
}

/** An unknown `*splat` makes the arguments `open`. With `inLiteral`, it adds one value for all its items instead. */
function evaluateArguments(frame: StackFrame, nodes: readonly Node[], inLiteral = false): CallArguments {
  const positional: PyValue[] = [];
  let keywords: Map<string, PyValue> | undefined;
  let open = false;
  for (const node of nodes) {
    const isNamed = node.type === "keyword_argument";
    const value = evaluate(frame, isNamed || node.type.endsWith("_splat") ? node.children.at(-1) : node);
    if (isNamed) keywords = (keywords ?? new Map<string, PyValue>()).set(node.children[0]?.text ?? "", value);
    else if (node.type === "dictionary_splat") {
      if (value.kind === "data" && value.entries) keywords = new Map([...(keywords ?? []), ...value.entries]);
      else open = true;
    } else if (node.type !== "list_splat") positional.push(value);
    else {
      const known = frame.module.isTestSide ? optionsOf(value)[0] : value;
      if (known?.kind === "data" && known.exact) positional.push(...known.items);
      else if (inLiteral) positional.push(itemOf(frame, value));
      else open = true;
    }
  }
  return { positional, keywords: keywords ?? NO_VARIABLES, open };
}

function evaluateString(frame: StackFrame, { children }: Node): PyValue {
  let text = "";
  for (const part of children) {
    if (part.type === "string_content") text += part.text;
    else if (part.type === "interpolation") text += textIn(evaluate(frame, part.children[0]));
  }
  return string(text);
}

function evaluateDictionary(frame: StackFrame, node: Node): PyValue {
  const pairs = node.children.map(({ type, children }) => {
    const key = type === "pair" ? literalIn(evaluate(frame, children[0])) : undefined;
    const value = evaluate(frame, children.at(-1));
    return [key, type === "pair" ? value : itemOf(frame, value)] as const;
  });
  const entries = new Map(pairs.flatMap(([key, value]) => (key === undefined ? [] : [[key, value] as const])));
  return entries.size === pairs.length
    ? dictionary(entries)
    : { ...container(pairs.map(([, value]) => value)), type: "dict" };
}
