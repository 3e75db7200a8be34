import type { Node } from "../../syntax/node.js";
import { DATA_METHODS, names } from "../library/catalogue.js";
import { dataMethod } from "./builtins.js";
import { attribute, call, enter } from "./calls.js";
import type { StackFrame } from "./frame.js";
import { isForwarded } from "./lookup.js";
import { noteUse } from "./uses.js";
import type { CallArguments, CallResult, PyValue } from "./value.js";
import { allArguments, NONE, UNKNOWN, UNKNOWN_ARGUMENTS, union } from "./values.js";

/** Methods of built-in types that a client, a path or a table might also have. */
const AMBIGUOUS = names("add clear copy count find get index insert pop remove replace update");

/** `owner.name(…)`. */
export function callMethod(
  frame: StackFrame,
  owner: PyValue,
  name: string,
  args: CallArguments,
  node: Node,
): CallResult {
  if (owner.kind === "union") {
    const valueOn = (option: PyValue) => (option === NONE ? NONE : callMethod(frame, option, name, args, node).value);
    return { value: union(owner.options.map(valueOn)) };
  }
  if (owner.kind === "unknown" && DATA_METHODS.test(name) && !AMBIGUOUS.test(name)) return { value: UNKNOWN };
  const onData = owner.kind === "data" ? dataMethod(owner, name, args) : undefined;
  if (onData) return onData;

  // For the test, a forwarded method belongs to the object that forwards it.
  const forwards = owner.kind === "instance" && isForwarded(frame, owner, name);
  if (forwards) noteUse(frame, owner.code, { node });
  const target = attribute(frame, owner, name);
  if (target.kind === "unknown") runHandlers(frame, args);
  const result = call(frame, target, args, { node, isIndirect: forwards });
  return target.kind === "function" && target.receiver === owner ? result : { value: result.value };
}

/** Assumes that an unknown method calls the test functions that it is given. */
function runHandlers(frame: StackFrame, args: CallArguments): void {
  for (const value of allArguments(args))
    if (value.kind === "function" && value.code.module.isTestSide) enter(frame, value, UNKNOWN_ARGUMENTS);
}
