import type { ModuleNode } from "../../resolve/program.js";
import { decoratorsOf, definitionBoundBy, nameOfDefinition } from "../../syntax/definitions.js";
import { child, enclosing } from "../../syntax/node.js";
import { APP_CLIENTS, names } from "../library/catalogue.js";
import { builtinResult } from "./builtins.js";
import { parametersIn } from "./definitions.js";
import { absorb, doubt, type Frame, isExhausted, labelOf, record, type Site } from "./frame.js";
import { annotated, classMember, instanceOf, isForwarded, isProperty, member } from "./lookup.js";
import { callOutside, isProduction } from "./outside.js";
import { PATCHERS } from "./patches.js";
import { noteUse } from "./uses.js";
import type { Arguments, Callable, External, Instance, Value } from "./value.js";
import {
  allOf,
  DATA,
  external,
  given,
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

/** A call's value, and its receiver if the call has changed it. */
export interface Result {
  readonly value: Value;
  readonly receiver?: Value | undefined;
}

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
const INSPECTS = names(`
  {inspect,typing}.** functools.{wraps,update_wrapper} builtins.{id,setattr,hasattr,callable,vars,dir,isinstance,type}
  **.{assert{Equal,Is,IsNot,In,True},setattr,param,invoke} **.mark.** **.patch**`);

export function call(frame: Frame, callee: Value, args: Arguments, site: Site): Result {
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
      doubt(frame, () => labelOf(site));
      return { value: UNKNOWN };
  }
}

/** The value of `owner.name`, for which a property is run. */
export function attribute(frame: Frame, owner: Value, name: string): Value {
  if (owner.kind === "union") return union(owner.options.map((option) => attribute(frame, option, name)));
  const found = member(frame, owner, name);
  if (found.kind === "unknown" && owner.kind === "instance" && isForwarded(frame, owner, name))
    return special(frame, owner, "__getattr__", given(string(name)))?.value ?? UNKNOWN;
  return isProperty(found) ? enter(frame, found, given()).value : found;
}

/** Runs a special method such as `__enter__`, if the value's class defines it. */
export function special(frame: Frame, owner: Value, name: string, args?: Arguments): Result | undefined {
  if (owner.kind !== "instance" || !frame.machine.classAt(owner.code).members.has(name)) return undefined;
  const method = classMember(frame, owner, name);
  return method.kind === "function" ? enter(frame, method, args ?? given()) : undefined;
}

/** What a loop over the value gives, or a subscript of it. */
export function itemOf(frame: Frame, value: Value): Value {
  switch (value.kind) {
    case "data":
      return union(value.items);
    case "union":
      return union(value.options.map((option) => itemOf(frame, option)));
    case "instance": {
      const iterator = special(frame, value, "__iter__")?.value;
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

function callFunction(frame: Frame, callee: Callable, args: Arguments, site: Site): Result {
  const { code, receiver } = callee;
  if (frame.module.isTestSide && !code.module.isTestSide) {
    const around = enclosing(code.node, "class_definition") ?? code.node;
    noteUse(frame, receiver && "code" in receiver ? receiver.code : { module: code.module, node: around }, site);
  }
  if (frame.machine.reach === "possible" && !code.module.isTestSide) {
    if (frame.machine.entryPoints.isMain(code)) record(frame, { activity: "main", chain: [labelOf(site)], depth: 0 });
    if (frame.fuel > 0) runWrappers(frame, callee, site);
  }
  return enter(frame, callee, args);
}

/** A decorated function is taken for itself, but what its decorators add might be I/O. */
function runWrappers(frame: Frame, { code }: Callable, site: Site): void {
  for (const node of decoratorsOf(code.node)) {
    const decorator = frame.machine.constant({ module: code.module, node }, frame);
    if (decorator.kind !== "function") continue;
    const wrapper = enter(frame, decorator, given(MOCK)).value;
    if (wrapper.kind === "function") enter(frame, wrapper, UNKNOWN_ARGUMENTS);
    else if (wrapper.kind !== "mock") doubt(frame, () => labelOf(site));
  }
}

/** Follows a call into a function's body. */
export function enter(frame: Frame, callee: Callable, args: Arguments): Result {
  const { module, node } = callee.code;
  if (node === frame.code) return { value: DATA };
  if (frame.muted || isExhausted(frame)) {
    doubt(frame, () => stepFor(callee));
    return { value: declaredResult(frame, callee) };
  }
  const outcome = frame.machine.run(callee, args, frame);
  absorb(frame, outcome, outcome.effects.length > 0 ? stepFor(callee) : undefined, !module.isTestSide);
  return outcome.value.kind === "unknown" ? { ...outcome, value: declaredResult(frame, callee) } : outcome;
}

function declaredResult(frame: Frame, { code: { module, node } }: Callable): Value {
  const annotation = child(node, "return_type");
  return annotation ? annotated(frame, { module, node: annotation }) : UNKNOWN;
}

function stepFor({ code, receiver }: Callable): string {
  const name = nameOfDefinition(code.node) || "lambda";
  if (!receiver || !("code" in receiver) || code.module.isTestSide) return `${name}()`;
  return `${nameOfDefinition(receiver.code.node)}${name === "__init__" ? "" : `.${name}`}()`;
}

function construct(frame: Frame, code: ModuleNode, args: Arguments, site: Site): Value {
  noteUse(frame, code, site);
  const { members, foreign } = frame.machine.classAt(code);
  const blank = instanceOf(code);
  if (members.has("__new__") && frame.machine.reach === "possible") special(frame, blank, "__new__", args);
  if (members.has("__init__")) return special(frame, blank, "__init__", args)?.receiver ?? blank;
  for (const base of foreign) {
    if (base) callOutside(frame, external(base), args);
    else doubt(frame, () => labelOf(site));
  }
  // Dataclasses, named tuples and models take their annotated names as parameters.
  const declared = [...members].filter(([, { node }]) => !definitionBoundBy(node) && child(node.parent, "type"));
  const fields = new Map(args.keywords);
  for (const [index, value] of args.positional.entries()) fields.set(declared[index]?.[0] ?? "", value);
  const filled: Instance = { ...blank, fields };
  return special(frame, filled, "__post_init__")?.receiver ?? filled;
}

function callExternal(frame: Frame, callee: External, args: Arguments, site: Site): Value {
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
  const answer = protocol && special(frame, first, protocol);
  if (answer) return answer.value;
  const value = builtinResult(frame, name, args) ?? callOutside(frame, callee, args);
  const mayRun = !INSPECTS.test(name) || (frame.machine.reach === "possible" && PATCHERS.test(name));
  if (mayRun) runCallbacks(frame, args, site);
  return value;
}

/** A client that is wired straight to the project's application opens no socket, but it does run a route's handler. */
function runRoute(frame: Frame, client: External, { positional: [url] }: Arguments): void {
  if (!isProduction(frame, client)) return;
  const code = frame.machine.routes.handlerOf(client.name.slice(client.name.lastIndexOf(".") + 1), textIn(url));
  if (!code) return;
  // What the framework injects is the seam at which tests put their doubles.
  const keywords = new Map(parametersIn(code.node).map(({ name }) => [name.text, MOCK]));
  enter(frame, { kind: "function", code, captured: NO_VARIABLES }, { positional: [], keywords });
}

/** A function that is handed to a library is taken to be called: `Thread(target=save)`, `pool.submit(save, path)`. */
function runCallbacks(frame: Frame, args: Arguments, site: Site): void {
  for (const [index, value] of allOf(args).entries()) {
    if (value.kind !== "function") continue;
    const packed = optionsOf(args.keywords.get("args") ?? UNKNOWN)[0];
    const positional = packed?.kind === "data" && packed.exact ? packed.items : args.positional.slice(index + 1);
    if (frame.module.isTestSide || frame.machine.reach === "possible")
      call(frame, value, { ...UNKNOWN_ARGUMENTS, positional }, site);
  }
}
