import { memoize } from "../../../../engine/collections.js";
import { contains } from "../../../../engine/tree/edits.js";
import { argumentsOf, calleeName, dottedText } from "../../syntax/expressions.js";
import { child, enclosing, type Node, walk } from "../../syntax/node.js";
import { DATA_METHODS, PATH } from "../library/catalogue.js";
import { concatenated, dataMethod } from "./builtins.js";
import { attribute, call, enter, itemOf, type Result, special } from "./calls.js";
import { type Frame, muting, skipsOpenBranches } from "./frame.js";
import { classMember, variable } from "./lookup.js";
import { patchAttribute } from "./patches.js";
import type { Arguments, Callable, Value } from "./value.js";
import {
  agreed,
  allOf,
  boolean,
  container,
  DATA,
  dictionary,
  given,
  isPlain,
  literalIn,
  NO_VARIABLES,
  NONE,
  optionsOf,
  sequence,
  string,
  textIn,
  truthOf,
  UNKNOWN,
  UNKNOWN_ARGUMENTS,
  union,
} from "./values.js";

const OPERATORS: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "truediv",
  "|": "or",
  "&": "and",
};
/** Methods that a client, a path or a table might have as well. */
const AMBIGUOUS = /^(add|clear|copy|count|find|get|index|insert|pop|remove|replace|update)$/;

/** The value of an expression. What it does on the way is recorded in the frame. */
export function evaluate(frame: Frame, node: Node | undefined): Value {
  if (!node) return NONE;
  const { children } = node;
  const [first, second, third] = children;
  switch (node.type) {
    case "identifier":
      return variable(frame, node);
    case "attribute":
      return attribute(frame, evaluate(frame, first), second?.text ?? "");
    case "call":
      return evaluateCall(frame, node);
    case "string":
      return string(
        children
          .map((part) =>
            part.type === "interpolation"
              ? textIn(evaluate(frame, part.children[0]))
              : part.type === "string_content"
                ? part.text
                : "",
          )
          .join(""),
      );
    case "concatenated_string":
      return string(children.map((part) => textIn(evaluate(frame, part))).join(""));
    case "none":
      return NONE;
    case "true":
    case "false":
      return boolean(node.type === "true");
    case "integer":
      return { ...DATA, type: "int", truth: node.text !== "0" };
    case "parenthesized_expression":
    case "await":
      return evaluate(frame, children.at(-1));
    case "list":
    case "tuple":
    case "set":
    case "expression_list":
      return sequence(evaluateArguments(frame, children, UNKNOWN).positional);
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
      return subscript(frame, evaluate(frame, first), second);
    case "not_operator": {
      const truth = truthOf(evaluate(frame, first));
      return boolean(truth === undefined ? undefined : !truth);
    }
    case "boolean_operator": {
      const left = evaluate(frame, first);
      const decisive = second?.type === "or";
      const truth = decide(frame, left);
      if (truth === decisive) return left;
      const right = muting(frame, truth === undefined && skipsOpenBranches(frame), () => evaluate(frame, third));
      return truth === undefined
        ? union([...optionsOf(left).filter((option) => truthOf(option) !== !decisive), right])
        : right;
    }
    case "conditional_expression": {
      const truth = decide(frame, evaluate(frame, second));
      if (truth !== undefined) return evaluate(frame, truth ? first : third);
      return muting(frame, skipsOpenBranches(frame), () => union([evaluate(frame, first), evaluate(frame, third)]));
    }
    case "comparison_operator":
      return compare(frame, node);
    case "binary_operator":
      return operate(frame, evaluate(frame, first), second?.type ?? "", evaluate(frame, third));
    case "named_expression":
    case "assignment": {
      const expression = child(node, "right") ?? child(node, "value");
      const value = evaluate(frame, expression);
      if (expression) assign(frame, first, value);
      return value;
    }
    case "augmented_assignment":
      assign(
        frame,
        first,
        operate(frame, evaluate(frame, first), second?.type.slice(0, -1) ?? "", evaluate(frame, third)),
      );
      return NONE;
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

/** Which way a branch on this value goes, if only one way is to be followed. */
export function decide(frame: Frame, condition: Value): boolean | undefined {
  return frame.machine.reach === "likely" ? truthOf(condition) : undefined;
}

export function assign(frame: Frame, target: Node | undefined, value: Value): void {
  if (!target) return;
  const [first, second] = target.children;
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
      const at = (option: Value) =>
        (option.kind === "data" && option.exact && option.items.length === length ? option.items[index] : undefined) ??
        itemOf(frame, option);
      assign(frame, part, union(optionsOf(value).map(at)));
    }
  }
}

/** Stores a changed object where it came from, if that is a variable or a chain of fields. */
function update(frame: Frame, place: Node | undefined, value: Value): void {
  const [first, second] = place?.children ?? [];
  if (place?.type === "identifier") frame.variables.set(place.text, value);
  if (place?.type !== "attribute" || !second || !dottedText(place)) return;
  const owner = muting(frame, true, () => evaluate(frame, first));
  if (owner.kind === "instance")
    update(frame, first, { ...owner, fields: new Map(owner.fields).set(second.text, value) });
}

function withField(frame: Frame, owner: Value, name: string, value: Value): Value | undefined {
  if (owner.kind === "instance") return { ...owner, fields: new Map(owner.fields).set(name, value) };
  if (frame.module.isTestSide) patchAttribute(frame, owner, name);
  return undefined;
}

function withItem(frame: Frame, owner: Value, key: Value, value: Value): Value | undefined {
  if (owner.kind !== "data") return special(frame, owner, "__setitem__", given(key, value))?.receiver;
  const name = literalIn(key);
  return owner.entries && name !== undefined
    ? dictionary(new Map(owner.entries).set(name, value))
    : container([...owner.items, value]);
}

/** A nested function or a lambda, with the variables around it as they are now. */
export function closure(frame: Frame, node: Node): Callable {
  const captured = new Map<string, Value>();
  for (const name of freeVariables(node)) {
    const value = frame.variables.get(name);
    if (value) captured.set(name, value);
  }
  return { kind: "function", code: { module: frame.module, node }, captured };
}

const freeVariables = memoize((definition: Node) => {
  const names = new Set<string>();
  walk(definition, ({ scope, text, binds }) => {
    if (scope && !binds && scope.kind !== "module" && !contains(definition, scope.node)) names.add(text);
  });
  return names;
}, new WeakMap());

function evaluateCall(frame: Frame, node: Node): Value {
  const [callee] = node.children;
  const [place, method] = callee?.type === "attribute" ? callee.children : [];
  const site = {
    node,
    label: frame.machine.reach === "possible" ? dottedText(callee) || calleeName(node) || "a computed function" : "",
  };
  const isSuper = place?.type === "call" && place.children[0]?.text === "super";
  const self = isSuper ? child(frame.code, "parameters")?.children[0] : place;
  const owner = evaluate(frame, method ? self : callee);
  const args = evaluateArguments(frame, argumentsOf(node));
  const callOn = (option: Value, name: string): Result => {
    if (isSuper)
      return call(
        frame,
        "code" in option ? classMember(frame, option, name, enclosing(node, "class_definition")) : UNKNOWN,
        args,
        site,
      );
    if (option.kind === "unknown" && DATA_METHODS.test(name) && !AMBIGUOUS.test(name)) return { value: UNKNOWN };
    const result = option.kind === "data" ? dataMethod(option, name, args) : undefined;
    if (result) return result;
    const target = attribute(frame, option, name);
    if (target.kind === "unknown") runHandlers(frame, args);
    const outcome = call(frame, target, args, site);
    return target.kind === "function" && target.receiver === option ? outcome : { value: outcome.value };
  };
  if (!method) return call(frame, owner, args, site).value;
  if (owner.kind === "union")
    return union(owner.options.map((option) => (option === NONE ? NONE : callOn(option, method.text).value)));
  const { value, receiver } = callOn(owner, method.text);
  if (receiver && receiver !== owner) update(frame, self, receiver);
  return value;
}

/** A function that a test hands over is there to be called. */
function runHandlers(frame: Frame, args: Arguments): void {
  for (const value of allOf(args))
    if (value.kind === "function" && value.code.module.isTestSide) enter(frame, value, UNKNOWN_ARGUMENTS);
}

/** `filler` stands for the items of a `*splat` that is not known. Without one, the arguments end there, and are open. */
function evaluateArguments(frame: Frame, nodes: readonly Node[], filler?: Value): Arguments {
  const positional: Value[] = [];
  let keywords: Map<string, Value> | undefined;
  let open = false;
  for (const node of nodes) {
    const isNamed = node.type === "keyword_argument";
    const value = evaluate(frame, isNamed || node.type.endsWith("_splat") ? node.children.at(-1) : node);
    if (isNamed) keywords = (keywords ?? new Map()).set(node.children[0]?.text ?? "", value);
    else if (node.type === "dictionary_splat") {
      if (value.kind === "data" && value.entries) keywords = new Map([...(keywords ?? []), ...value.entries]);
      else open = true;
    } else if (node.type !== "list_splat") positional.push(value);
    else {
      const known = frame.module.isTestSide ? optionsOf(value)[0] : value;
      if (known?.kind === "data" && known.exact) positional.push(...known.items);
      else if (filler) positional.push(itemOf(frame, value));
      else open = true;
    }
  }
  return { positional, keywords: keywords ?? NO_VARIABLES, open };
}

function evaluateDictionary(frame: Frame, node: Node): Value {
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

function subscript(frame: Frame, owner: Value, index: Node | undefined): Value {
  const key = evaluate(frame, index);
  if (owner.kind === "class") return owner;
  if (owner.kind === "instance") return special(frame, owner, "__getitem__", given(key))?.value ?? UNKNOWN;
  if (owner.kind !== "data") return itemOf(frame, owner);
  if (index?.type === "slice") return container(owner.items);
  const exact =
    index?.type === "integer" && owner.exact
      ? owner.items[Number(index.text)]
      : owner.entries?.get(literalIn(key) ?? "");
  return exact ?? itemOf(frame, owner);
}

function compare(frame: Frame, { children }: Node): Value {
  const operator = children[1]?.type ?? "";
  const [left = DATA, right = DATA, more] = children
    .filter(({ field }) => field !== "operators")
    .map((node) => evaluate(frame, node));
  if (operator.endsWith("in")) special(frame, right, "__contains__", given(left));
  const equal = (a: Value, b: Value): boolean | undefined => {
    if (a.kind === "union") return agreed(a.options.map((option) => equal(option, b)));
    if (b.kind !== "data") return undefined;
    if (b.type === "None")
      return a.kind === "data" && a.type !== "any" ? a.type === "None" : truthOf(a) ? false : undefined;
    if (a.kind !== "data" || a.type === "any") return undefined;
    if (b.type === "bool" || a.type === "None") return a.type === b.type && a.truth === b.truth;
    const [one, other] = [literalIn(a), literalIn(b)];
    return one === undefined || other === undefined ? undefined : one === other;
  };
  const same = !more && /^(==|!=|is|is not)$/.test(operator) ? equal(left, right) : undefined;
  return boolean(same === undefined ? undefined : same === (operator === "==" || operator === "is"));
}

function operate(frame: Frame, left: Value, operator: string, right: Value): Value {
  if (left.kind === "union") return union(left.options.map((option) => operate(frame, option, operator, right)));
  if (left.kind === "instance")
    return special(frame, left, `__${OPERATORS[operator]}__`, given(right))?.value ?? UNKNOWN;
  if (left.kind === "external")
    return left.name === PATH && operator === "/" ? { ...left, items: [string(textIn(left)), right] } : left;
  if (left.kind !== "data") return left;
  if (operator === "+") return concatenated(left, right);
  return isPlain(left) && isPlain(right) ? DATA : container([...left.items, right]);
}
