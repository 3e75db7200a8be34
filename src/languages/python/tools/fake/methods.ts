import { type Method, slotsOf } from "../../quality/contracts.js";
import type { ModuleNode } from "../../resolve/program.js";
import { decoratorsOf, parametersOf } from "../../syntax/definitions.js";
import { dottedText } from "../../syntax/expressions.js";
import { child, descendants, type Node } from "../../syntax/node.js";
import { bracketed, signature } from "../signature.js";
import type { Member } from "./members.js";
import type { Speller } from "./speller.js";
import { SUPPORT_MODULE } from "./support.js";

const [IN_CLASS, IN_METHOD] = ["    ", "        "];
const RECEIVERS = { method: ["self"], property: ["self"], classmethod: ["cls"], staticmethod: [] } as const;

/** A member of a fake as text, with the type of what its answer gives. */
export interface Written {
  readonly text: string;
  readonly result: string;
}

/** Where a member finds its answer: an attribute of the instance, or for one that is called on the class, of that. */
export interface AnswerPlace {
  readonly attribute: string;
  readonly owner: string | undefined;
}

export function writeMember(speller: Speller, member: Member, answer: AnswerPlace): Written {
  if (member.kind === "value") return property(speller, member.name, member.type, answer.attribute);
  const { method, overloads } = member;
  return overloads.length > 0 ? overloaded(speller, method, overloads, answer) : plain(speller, method, answer);
}

function property(speller: Speller, name: string, annotation: ModuleNode | undefined, answer: string): Written {
  const type = annotation ? speller.spell(annotation) : anyType(speller);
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

function overloaded(speller: Speller, method: Method, overloads: readonly Method[], answer: AnswerPlace): Written {
  const [any, overload] = [anyType(speller), speller.names.take("typing", "overload")];
  const lines = [
    ...overloads.map((one) => `${IN_CLASS}@${overload}\n${headOf(speller, one).trimEnd()} ...\n`),
    headOf(speller, method, {
      parameters: [...RECEIVERS[method.kind], `*args: ${any}`, `**kwargs: ${any}`],
      type: any,
    }),
    `${IN_METHOD}return ${answer.owner ?? "self"}.${answer.attribute}(args=args, kwargs=kwargs)\n`,
  ];
  return { text: lines.join(""), result: any };
}

function plain(speller: Speller, method: Method, { attribute, owner }: AnswerPlace): Written {
  const annotation = returnOf(method);
  const type = annotation ? speller.spell(annotation) : anyType(speller);
  const [receiver] = parametersOf(method.node);
  const self = receiver && !receiver.variadic ? receiver.name.text : "self";
  // With `self: T`, a type checker no longer knows that this is the fake.
  const isRetyped = !owner && !!receiver?.annotation;
  const holder = owner ?? (isRetyped ? `${speller.names.take("typing", "cast")}(${anyType(speller)}, ${self})` : self);
  const given = slotsOf(method).map(({ name }) => `${name.replace(/^__/, "")}=${name}`);
  const call = (before: string, after = "") =>
    bracketed(`${IN_METHOD}${before}${holder}.${attribute}(`, given, `)${after}`);

  const isOpen = isRetyped || dependsOnTheCall(speller, method, type, owner !== undefined);
  const written = (body: string) => ({
    text: headOf(speller, method) + body,
    result: isOpen ? anyType(speller) : type,
  });
  const isWrapped = wrappersOf(method).length > 0;
  if (method.isAsync && (isWrapped || descendants(method.node, "yield").length > 0)) {
    return written(`${call("async for item in ", ":")}${IN_METHOD}    yield item\n`);
  }
  if (isWrapped) return written(call("yield from "));
  if (/^(None|([\w.]+\.)?(NoReturn|Never))$/.test(type)) return written(call(""));
  return written(isOpen ? `${call(`result: ${type} = `)}${IN_METHOD}return result\n` : call("return "));
}

/** Whether the result has a type that only the caller decides, in which an answer cannot be generic. */
function dependsOnTheCall(speller: Speller, method: Method, type: string, isOnClass: boolean): boolean {
  const annotation = returnOf(method);
  const owner = child(method.node, "name")?.scope?.node;
  const fixed = owner && !isOnClass ? speller.variablesOf({ module: method.module, node: owner }) : [];
  const variables = annotation ? speller.variablesIn(annotation) : [];
  return variables.some((name) => !fixed.includes(name)) || (isOnClass && /\bSelf\b/.test(type));
}

/** The decorators that bear on how it is called, and the `def` line. */
export function headOf(speller: Speller, method: Method, instead?: { parameters: string[]; type: string }): string {
  const { module, node, name, kind, isAsync } = method;
  const spell = (part: Node | undefined) => part && speller.spell({ module, node: part });
  const decorators = [...(kind === "method" ? [] : [kind]), ...wrappersOf(method).map(spell)];
  const variables = instead ? "" : (spell(child(node, "type_parameters")) ?? "");
  const written = child(node, "parameters")?.children ?? [];
  const line = signature(
    `${IN_CLASS}${isAsync ? "async " : ""}def ${name}${variables}`,
    instead?.parameters ?? written.map((parameter) => withoutEllipsis(speller, spell(parameter) ?? "")),
    instead?.type ?? spell(child(node, "return_type")),
  );
  return decorators.map((decorator) => `${IN_CLASS}@${decorator}\n`).join("") + line;
}

/** A default of `...` says only that there is one. Type checkers accept that in a stub alone. */
function withoutEllipsis({ names }: Speller, parameter: string): string {
  return parameter.replace(/(?<= = )\.\.\.$/, () => names.take(SUPPORT_MODULE, "UNSET"));
}

function anyType({ names }: Speller): string {
  return names.take("typing", "Any");
}

function returnOf({ module, node }: Method): ModuleNode | undefined {
  const type = child(node, "return_type");
  return type && { module, node: type };
}

function wrappersOf({ node }: Method): Node[] {
  return decoratorsOf(node).filter((decorator) => dottedText(decorator).endsWith("contextmanager"));
}
