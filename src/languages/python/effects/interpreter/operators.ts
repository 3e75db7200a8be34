import { definitionBoundBy } from "../../syntax/definitions.js";
import type { Node } from "../../syntax/node.js";
import { PATH } from "../library/catalogue.js";
import { concatenated } from "./builtins.js";
import { enter, itemOf, special } from "./calls.js";
import { roleOf } from "./definitions.js";
import type { Frame } from "./frame.js";
import { patchAttribute } from "./patches.js";
import type { Value } from "./value.js";
import {
  agreed,
  boolean,
  bounded,
  container,
  DATA,
  dictionary,
  given,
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

export function operate(frame: Frame, left: Value, operator: string, right: Value): Value {
  if (left.kind === "union") return union(left.options.map((option) => operate(frame, option, operator, right)));
  if (left.kind === "instance")
    return special(frame, left, `__${OPERATORS[operator]}__`, given(right))?.value ?? UNKNOWN;
  if (left.kind === "external")
    return left.name === PATH && operator === "/" ? { ...left, items: bounded([string(textIn(left)), right]) } : left;
  if (left.kind !== "data") return left;
  if (operator === "+") return concatenated(left, right);
  return isPlain(left) && isPlain(right) ? DATA : container([...left.items, right]);
}

export function compare(frame: Frame, operator: string, [left = DATA, right = DATA, more]: readonly Value[]): Value {
  if (operator.endsWith("in")) special(frame, right, "__contains__", given(left));
  const affirms = operator === "==" || operator === "is";
  const same = !more && (affirms || operator === "!=" || operator === "is not") ? areEqual(left, right) : undefined;
  return boolean(same === undefined ? undefined : same === affirms);
}

function areEqual(a: Value, b: Value): boolean | undefined {
  if (b.kind !== "data") return undefined;
  if (a.kind === "union") return agreed(a.options.map((option) => areEqual(option, b)));
  if (a.kind !== "data" || a.type === "any") return b.type === "None" && truthOf(a) ? false : undefined;
  if (b.type === "None") return a.type === "None";
  if (b.type === "any") return undefined;
  if (b.type === "bool" || a.type === "None") return a.type === b.type && a.truth === b.truth;
  const [one, other] = [literalIn(a), literalIn(b)];
  return one === undefined || other === undefined ? undefined : one === other;
}

/** `owner[index]`, where `key` is the value of `index`. */
export function subscript(frame: Frame, owner: Value, index: Node | undefined, key: Value): Value {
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

/** The owner after `owner.name = value`. On anything but an instance, a test's assignment is a patch. */
export function withField(frame: Frame, owner: Value, name: string, value: Value): Value | undefined {
  if (owner.kind === "instance") {
    const setter = frame.machine.classAt(owner.code).members.get(name);
    const node = definitionBoundBy(setter?.node);
    if (!setter || !node || roleOf(node) !== "accessor") return withFieldSet(owner, name, value);
    const code = { module: setter.module, node };
    return enter(frame, { kind: "function", code, captured: NO_VARIABLES, receiver: owner }, given(value)).receiver;
  }
  // What a test class keeps on itself is its state, and replaces nothing.
  const isOwnClass = owner.kind === "class" && owner.code.module.isTestSide;
  if (frame.module.isTestSide && !isOwnClass) patchAttribute(frame, owner, name, value);
  return undefined;
}

/** The owner after `owner[key] = value`. */
export function withItem(frame: Frame, owner: Value, key: Value, value: Value): Value | undefined {
  if (owner.kind !== "data") return special(frame, owner, "__setitem__", given(key, value))?.receiver;
  const name = literalIn(key);
  return owner.entries && name !== undefined
    ? dictionary(new Map(owner.entries).set(name, value))
    : container([...owner.items, value]);
}
