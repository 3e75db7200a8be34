import type { ModuleNode } from "../../resolve/program.js";
import { decoratorsOf, definitionBoundBy, nameOfDefinition } from "../../syntax/definitions.js";
import { calleeName, dottedText } from "../../syntax/expressions.js";
import { child, enclosing } from "../../syntax/node.js";
import { APP_CLIENTS, names } from "../library/catalogue.js";
import { builtinResult } from "./builtins.js";
import { parametersIn } from "./definitions.js";
import type { StackFrame } from "./frame.js";
import { callLibrary, isProduction } from "./library-calls.js";
import { annotated, classMember, instanceOf, isForwarded, isProperty, member } from "./lookup.js";
import { PATCHERS } from "./patches.js";
import { noteUse } from "./uses.js";
import type {
  CallArguments,
  CallResult,
  CallSite,
  ExternalValue,
  FunctionValue,
  InstanceValue,
  PyValue,
} from "./value.js";
import {
  allArguments,
  argumentList,
  DATA,
  external,
  isPlain,
  literalIn,
  MOCK,
  NO_VARIABLES,
  optionsOf,
  string,
  textIn,
  UNKNOWN,
  UNKNOWN_ARGUMENTS,
  union,
} from "./values.js";

/** The special method that a built-in function runs. */
const PROTOCOLS: Readonly<Record<string, string>> = {
  "builtins.len": "__len__",
  "builtins.str": "__str__",
  "builtins.repr": "__repr__",
  "builtins.next": "__next__",
  "builtins.iter": "__iter__",
  "builtins.list": "__iter__",
  "builtins.sorted": "__iter__",
};

/** Calls that look at a function without running it. */
const NON_CALLING = names(`
  {inspect,typing}.** functools.{wraps,update_wrapper} builtins.{id,setattr,hasattr,callable,vars,dir,isinstance,type}
  **.{assert{Equal,Is,IsNot,In,True},setattr,param,invoke} **.mark.** **.patch**`);

export function call(frame: StackFrame, callee: PyValue, args: CallArguments, site: CallSite): CallResult {
  switch (callee.kind) {
    case "mock":
      return { value: MOCK };
    case "union":
      return { value: union(callee.options.map((option) => call(frame, option, args, site).value)) };
    case "function":
      return callFunction(frame, callee, args, site);
    case "class":
      return { value: construct(frame, callee.code, args, site) };
    case "instance":
      return call(frame, classMember(frame, callee, "__call__"), args, site);
    case "external":
      return { value: callExternal(frame, callee, args, site) };
    default:
      frame.recordUnknown(() => calleeLabel(site));
      return { value: UNKNOWN };
  }
}

/** The value of `owner.name`. A property's getter is run. */
export function attribute(frame: StackFrame, owner: PyValue, name: string): PyValue {
  if (owner.kind === "union") return union(owner.options.map((option) => attribute(frame, option, name)));
  const found = member(frame, owner, name);
  if (found.kind === "unknown" && owner.kind === "instance" && isForwarded(frame, owner, name))
    return callSpecialMethod(frame, owner, "__getattr__", argumentList(string(name)))?.value ?? UNKNOWN;
  return isProperty(found) ? enter(frame, found, argumentList()).value : found;
}

/** Runs a special method such as `__enter__`, if the value's class defines it. */
export function callSpecialMethod(
  frame: StackFrame,
  owner: PyValue,
  name: string,
  args = argumentList(),
): CallResult | undefined {
  if (owner.kind !== "instance" || !frame.interpreter.classAt(owner.code).members.has(name)) return undefined;
  const method = classMember(frame, owner, name);
  return method.kind === "function" ? enter(frame, method, args) : undefined;
}

/** The value of any one item, as in a loop or a subscript. */
export function itemOf(frame: StackFrame, value: PyValue): PyValue {
  switch (value.kind) {
    case "data":
      return union(value.items);
    case "union":
      return union(value.options.map((option) => itemOf(frame, option)));
    case "instance": {
      const iterator = callSpecialMethod(frame, value, "__iter__")?.value;
      return iterator?.kind === "data" ? union(iterator.items) : UNKNOWN;
    }
    case "class":
      return instanceOf(value.code);
    case "external":
      if (/Path\(\)\.(iterdir|r?glob)\(\)$/.test(value.name)) return { ...value, name: "pathlib.Path()", items: [] };
      return union([
        value,
        ...value.items.filter((item) => !isPlain(item)).flatMap((item) => (item.kind === "data" ? item.items : [])),
      ]);
    default:
      return value.kind === "mock" ? MOCK : UNKNOWN;
  }
}

function callFunction(frame: StackFrame, callee: FunctionValue, args: CallArguments, site: CallSite): CallResult {
  const { code, receiver } = callee;
  if (frame.module.isTestSide && !code.module.isTestSide) {
    const around = enclosing(code.node, "class_definition") ?? code.node;
    noteUse(frame, receiver && "code" in receiver ? receiver.code : { module: code.module, node: around }, site);
  }
  if (frame.interpreter.mode === "possible" && !code.module.isTestSide) {
    if (frame.interpreter.entryPoints.isMain(code)) frame.recordEffect(calleeLabel(site), { kind: "main" });
    if (frame.depthLeft > 0) runWrappers(frame, callee, site);
  }
  return enter(frame, callee, args);
}

/** A decorated function is interpreted without its decorators, but their wrappers might do I/O. */
function runWrappers(frame: StackFrame, { code }: FunctionValue, site: CallSite): void {
  for (const node of decoratorsOf(code.node)) {
    const decorator = frame.interpreter.constant({ module: code.module, node }, frame);
    if (decorator.kind !== "function") continue;
    const wrapper = enter(frame, decorator, argumentList(MOCK)).value;
    if (wrapper.kind === "function") enter(frame, wrapper, UNKNOWN_ARGUMENTS);
    else if (wrapper.kind !== "mock") frame.recordUnknown(() => calleeLabel(site));
  }
}

/** Follows a call into a function's body. */
export function enter(frame: StackFrame, callee: FunctionValue, args: CallArguments): CallResult {
  const { module, node } = callee.code;
  if (node === frame.code) return { value: DATA };
  if (frame.valuesOnly || frame.isAtLimit) {
    frame.recordUnknown(() => functionLabel(callee), frame.depthLeft > 0 ? "too-long" : "too-deep");
    return { value: declaredResult(frame, callee) };
  }
  const summary = frame.interpreter.run(callee, args, frame);
  frame.mergeCall(summary, summary.effects.length > 0 ? functionLabel(callee) : undefined, !module.isTestSide);
  return summary.value.kind === "unknown" ? { ...summary, value: declaredResult(frame, callee) } : summary;
}

function declaredResult(frame: StackFrame, { code: { module, node } }: FunctionValue): PyValue {
  const annotation = child(node, "return_type");
  return annotation ? annotated(frame, { module, node: annotation }) : UNKNOWN;
}

function calleeLabel({ node }: CallSite): string {
  return dottedText(node.type === "call" ? node.children[0] : node) || calleeName(node) || "a computed function";
}

function functionLabel({ code, receiver }: FunctionValue): string {
  const name = nameOfDefinition(code.node) || "lambda";
  if (!receiver || !("code" in receiver) || code.module.isTestSide) return `${name}()`;
  return `${nameOfDefinition(receiver.code.node)}${name === "__init__" ? "" : `.${name}`}()`;
}

function construct(frame: StackFrame, code: ModuleNode, args: CallArguments, site: CallSite): PyValue {
  noteUse(frame, code, site);
  const { members, externalBases } = frame.interpreter.classAt(code);
  const blank = instanceOf(code);
  if (members.has("__new__") && frame.interpreter.mode === "possible") callSpecialMethod(frame, blank, "__new__", args);
  if (members.has("__init__")) return callSpecialMethod(frame, blank, "__init__", args)?.receiver ?? blank;
  for (const base of externalBases) {
    if (base) callLibrary(frame, external(base), args);
    else frame.recordUnknown(() => calleeLabel(site));
  }
  // Dataclasses, named tuples and models take their annotated names as parameters.
  const declared = [...members].filter(([, { node }]) => !definitionBoundBy(node) && child(node.parent, "type"));
  const fields = new Map(args.keywords);
  for (const [index, value] of args.positional.entries()) fields.set(declared[index]?.[0] ?? "", value);
  const filled: InstanceValue = { ...blank, fields };
  return callSpecialMethod(frame, filled, "__post_init__")?.receiver ?? filled;
}

function callExternal(frame: StackFrame, callee: ExternalValue, args: CallArguments, site: CallSite): PyValue {
  const { name, items } = callee;
  const [first = UNKNOWN, second, third] = args.positional;
  if (name === "functools.partial()") {
    const [target = UNKNOWN, ...bound] = items;
    return call(frame, target, { ...args, positional: [...bound, ...args.positional], open: true }, site).value;
  }
  if (name === "functools.partial") return external(`${name}()`, args.positional);
  if (name === "builtins.getattr") {
    const key = literalIn(second);
    return key === undefined ? UNKNOWN : union([attribute(frame, first, key), ...(third ? [third] : [])]);
  }
  if (frame.module.isTestSide && APP_CLIENTS.test(name)) runRoute(frame, callee, args);
  const protocol = PROTOCOLS[name];
  const result = protocol && callSpecialMethod(frame, first, protocol);
  if (result) return result.value;
  const value = builtinResult(frame, name, args) ?? callLibrary(frame, callee, args);
  const mayRun = !NON_CALLING.test(name) || (frame.interpreter.mode === "possible" && PATCHERS.test(name));
  if (mayRun) runCallbacks(frame, args, site);
  return value;
}

/** A test client opens no socket, but it does run the route's handler. */
function runRoute(frame: StackFrame, client: ExternalValue, { positional: [url] }: CallArguments): void {
  if (!isProduction(frame, client)) return;
  const code = frame.interpreter.routeHandler(client.name.slice(client.name.lastIndexOf(".") + 1), textIn(url));
  if (!code) return;
  // Tests usually override what the framework injects, so treat those arguments as mocks.
  const keywords = new Map(parametersIn(code.node).map(({ name }) => [name.text, MOCK]));
  enter(frame, { kind: "function", code, captured: NO_VARIABLES }, { positional: [], keywords });
}

/** Assumes that a library calls the functions that it is given: `Thread(target=save)`, `pool.submit(save, path)`. */
function runCallbacks(frame: StackFrame, args: CallArguments, site: CallSite): void {
  if (frame.skipsUndecided) return;
  for (const [index, value] of allArguments(args).entries()) {
    if (value.kind !== "function") continue;
    const packed = optionsOf(args.keywords.get("args") ?? UNKNOWN)[0];
    const positional = packed?.kind === "data" && packed.exact ? packed.items : args.positional.slice(index + 1);
    call(frame, value, { ...UNKNOWN_ARGUMENTS, positional }, site);
  }
}
