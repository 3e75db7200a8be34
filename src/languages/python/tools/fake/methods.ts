import { callerParameters, type PythonMethod } from "../../quality/abstract-classes.js";
import type { ModuleNode } from "../../resolve/program.js";
import { decoratorsOf, parametersOf } from "../../syntax/definitions.js";
import { hasType, lastName } from "../../syntax/names.js";
import { child, descendants, type Node } from "../../syntax/node.js";
import { bracketed, signature } from "../signature.js";
import type { PythonFakeMember } from "./members.js";
import { SUPPORT_MODULE } from "./support.js";
import type { TypePrinter } from "./type-printer.js";

const [IN_CLASS, IN_METHOD] = ["    ", "        "];
const RECEIVERS = { method: ["self"], property: ["self"], classmethod: ["cls"], staticmethod: [] } as const;

type FakeProperty = Extract<PythonFakeMember, { kind: "value" }>;
type FakeMethod = Extract<PythonFakeMember, { kind: "method" }>;

/** The code of a fake's member, and the result type of its `Answer`. */
interface RenderedMember {
  readonly text: string;
  readonly result: string;
}

/** The attribute that holds a member's `Answer`. `owner` is the class, for a static method or a class method. */
interface AnswerAttribute {
  readonly attribute: string;
  readonly owner: string | undefined;
}

export function renderMember(printer: TypePrinter, member: PythonFakeMember, answer: AnswerAttribute): RenderedMember {
  if (member.kind === "value") return property(printer, member, answer.attribute);
  return member.overloads.length > 0 ? overloaded(printer, member, answer) : plain(printer, member.method, answer);
}

function property(printer: TypePrinter, { name, type: annotation }: FakeProperty, answer: string): RenderedMember {
  const type = annotation ? printer.print(annotation) : anyType(printer);
  const lines = [
    `${IN_CLASS}@property\n`,
    signature(`${IN_CLASS}def ${name}`, ["self"], type),
    `${IN_METHOD}return self.${answer}()\n\n`,
    `${IN_CLASS}@${name}.setter\n`,
    signature(`${IN_CLASS}def ${name}`, ["self", `value: ${type}`], "None"),
    `${IN_METHOD}self.${answer}.returns(value)\n`,
  ];
  return { text: lines.join(""), result: type };
}

function overloaded(printer: TypePrinter, { method, overloads }: FakeMethod, answer: AnswerAttribute): RenderedMember {
  const [any, overload] = [anyType(printer), printer.imports.add("typing", "overload")];
  const parameters = [...RECEIVERS[method.kind], `*args: ${any}`, `**kwargs: ${any}`];
  const lines = [
    ...overloads.map((one) => `${IN_CLASS}@${overload}\n${signatureOf(printer, one).trimEnd()} ...\n`),
    signatureOf(printer, method, { parameters, type: any }),
    `${IN_METHOD}return ${answer.owner ?? "self"}.${answer.attribute}(args=args, kwargs=kwargs)\n`,
  ];
  return { text: lines.join(""), result: any };
}

function plain(printer: TypePrinter, method: PythonMethod, { attribute, owner }: AnswerAttribute): RenderedMember {
  const annotation = returnOf(method);
  const type = annotation ? printer.print(annotation) : anyType(printer);
  const [receiver] = parametersOf(method.node);
  const self = receiver && !receiver.variadic ? receiver.name.text : "self";
  // With `self: T`, a type checker no longer knows that this is the fake.
  const isRetyped = !owner && !!receiver?.annotation;
  const holder = owner ?? (isRetyped ? `${printer.imports.add("typing", "cast")}(${anyType(printer)}, ${self})` : self);
  const given = callerParameters(method).map(({ name }) => `${name.replace(/^__/, "")}=${name}`);
  const call = (before: string, after = "") =>
    bracketed(`${IN_METHOD}${before}${holder}.${attribute}(`, given, `)${after}`);

  const isOpen = isRetyped || hasCallerChosenType(printer, method, owner !== undefined);
  const written = (body: string) => ({
    text: signatureOf(printer, method) + body,
    result: isOpen ? anyType(printer) : type,
  });
  const isWrapped = wrappersOf(method).length > 0;
  if (method.isAsync && (isWrapped || descendants(method.node, "yield").length > 0)) {
    return written(`${call("async for item in ", ":")}${IN_METHOD}    yield item\n`);
  }
  if (isWrapped) return written(call("yield from "));
  if (/^(None|([\w.]+\.)?(NoReturn|Never))$/.test(type)) return written(call(""));
  return written(isOpen ? `${call(`result: ${type} = `)}${IN_METHOD}return result\n` : call("return "));
}

/** Whether the result type depends on the call. Its `Answer` then has the type `Any`. */
function hasCallerChosenType(printer: TypePrinter, method: PythonMethod, isOnClass: boolean): boolean {
  const annotation = returnOf(method);
  const owner = child(method.node, "name")?.scope?.node;
  const fixed = owner && !isOnClass ? printer.variablesOf({ module: method.module, node: owner }) : [];
  const variables = annotation ? printer.variablesIn(annotation) : [];
  return variables.some((name) => !fixed.includes(name)) || (isOnClass && hasType(annotation?.node, "Self"));
}

/** The `def` line, with the decorators that change how the method is called. */
export function signatureOf(
  printer: TypePrinter,
  method: PythonMethod,
  instead?: { parameters: string[]; type: string },
) {
  const { module, node, name, kind, isAsync } = method;
  const print = (part: Node | undefined) => part && printer.print({ module, node: part });
  const decorators = [...(kind === "method" ? [] : [kind]), ...wrappersOf(method).map(print)];
  const variables = instead ? "" : (print(child(node, "type_parameters")) ?? "");
  const written = child(node, "parameters")?.children ?? [];
  const line = signature(
    `${IN_CLASS}${isAsync ? "async " : ""}def ${name}${variables}`,
    instead?.parameters ?? written.map((parameter) => printParameter(printer, { module, node: parameter })),
    instead?.type ?? print(child(node, "return_type")),
  );
  return decorators.map((decorator) => `${IN_CLASS}@${decorator}\n`).join("") + line;
}

/** A default of `...` only means that there is a default. Type checkers accept it only in stubs, so use `UNSET`. */
function printParameter(printer: TypePrinter, parameter: ModuleNode): string {
  const text = printer.print(parameter);
  const isStubDefault = child(parameter.node, "type") && child(parameter.node, "value")?.type === "ellipsis";
  return isStubDefault ? text.slice(0, -"...".length) + printer.imports.add(SUPPORT_MODULE, "UNSET") : text;
}

function anyType({ imports }: TypePrinter): string {
  return imports.add("typing", "Any");
}

function returnOf({ module, node }: PythonMethod): ModuleNode | undefined {
  const type = child(node, "return_type");
  return type && { module, node: type };
}

function wrappersOf({ node }: PythonMethod): Node[] {
  return decoratorsOf(node).filter((decorator) => lastName(decorator).endsWith("contextmanager"));
}
