import { definitionBoundBy } from "../../syntax/definitions.js";
import type { Node } from "../../syntax/node.js";
import { PATH } from "../library/catalogue.js";
import { concatenated } from "./builtins.js";
import { callSpecialMethod, enter, itemOf } from "./calls.js";
import { roleOf } from "./definitions.js";
import type { StackFrame } from "./frame.js";
import { patchAttribute } from "./patches.js";
import type { PyValue } from "./value.js";
import {
  argumentList,
  boolean,
  bounded,
  commonAnswer,
  container,
  DATA,
  dictionary,
  isPlain,
  literalIn,
  NO_VARIABLES,
  string,
  textIn,
  truthOf,
  UNKNOWN,
  union,
  withFieldSet,
} from "./values.js";

const OPERATORS: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "truediv",
  "|": "or",
  "&": "and",
};

export function operate(frame: StackFrame, left: PyValue, operator: string, right: PyValue): PyValue {
  if (left.kind === "union") return union(left.options.map((option) => operate(frame, option, operator, right)));
  if (left.kind === "instance")
    return callSpecialMethod(frame, left, `__${OPERATORS[operator]}__`, argumentList(right))?.value ?? UNKNOWN;
  if (left.kind === "external")
    return left.name === PATH && operator === "/" ? { ...left, items: bounded([string(textIn(left)), right]) } : left;
  if (left.kind !== "data") return left;
  if (operator === "+") return concatenated(left, right);
  return isPlain(left) && isPlain(right) ? DATA : container([...left.items, right]);
}

export function compare(
  frame: StackFrame,
  operator: string,
  [left = DATA, right = DATA, more]: readonly PyValue[],
): PyValue {
  if (operator.endsWith("in")) callSpecialMethod(frame, right, "__contains__", argumentList(left));
  const affirms = operator === "==" || operator === "is";
  const same = !more && (affirms || operator === "!=" || operator === "is not") ? areEqual(left, right) : undefined;
  return boolean(same === undefined ? undefined : same === affirms);
}

function areEqual(a: PyValue, b: PyValue): boolean | undefined {
  if (b.kind !== "data") return undefined;
  if (a.kind === "union") return commonAnswer(a.options.map((option) => areEqual(option, b)));
  if (a.kind !== "data" || a.type === "any") return b.type === "None" && truthOf(a) ? false : undefined;
  if (b.type === "None") return a.type === "None";
  if (b.type === "any") return undefined;
  if (b.type === "bool" || a.type === "None") return a.type === b.type && a.truth === b.truth;
  const [one, other] = [literalIn(a), literalIn(b)];
  return one === undefined || other === undefined ? undefined : one === other;
}

/** `owner[index]`, where `key` is the value of `index`. */
export function subscript(frame: StackFrame, owner: PyValue, index: Node | undefined, key: PyValue): PyValue {
  if (owner.kind === "class") return owner;
  if (owner.kind === "instance")
    return callSpecialMethod(frame, owner, "__getitem__", argumentList(key))?.value ?? UNKNOWN;
  if (owner.kind !== "data") return itemOf(frame, owner);
  if (index?.type === "slice") return container(owner.items);
  const exact =
    index?.type === "integer" && owner.exact
      ? owner.items[Number(index.text)]
      : owner.entries?.get(literalIn(key) ?? "");
  return exact ?? itemOf(frame, owner);
}

/** The owner after `owner.name = value`. On anything but an instance, a test's assignment is a patch. */
export function withField(frame: StackFrame, owner: PyValue, name: string, value: PyValue): PyValue | undefined {
  if (owner.kind === "instance") {
    const setter = frame.interpreter.classAt(owner.code).members.get(name);
    const node = definitionBoundBy(setter?.node);
    if (!setter || !node || roleOf(node) !== "accessor") return withFieldSet(owner, name, value);
    const code = { module: setter.module, node };
    return enter(frame, { kind: "function", code, captured: NO_VARIABLES, receiver: owner }, argumentList(value))
      .receiver;
  }
  // An attribute of a test class is state, not a patch.
  const isOwnClass = owner.kind === "class" && owner.code.module.isTestSide;
  if (frame.module.isTestSide && !isOwnClass) patchAttribute(frame, owner, name, value);
  return undefined;
}

/** The owner after `owner[key] = value`. */
export function withItem(frame: StackFrame, owner: PyValue, key: PyValue, value: PyValue): PyValue | undefined {
  if (owner.kind !== "data") return callSpecialMethod(frame, owner, "__setitem__", argumentList(key, value))?.receiver;
  const name = literalIn(key);
  return owner.entries && name !== undefined
    ? dictionary(new Map(owner.entries).set(name, value))
    : container([...owner.items, value]);
}
