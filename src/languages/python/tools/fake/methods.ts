import type { Located } from "../../program/program.js";
import { type Method, slotsOf } from "../../quality/contracts.js";
import { decoratorsOf } from "../../syntax/definitions.js";
import { dottedText } from "../../syntax/expressions.js";
import { child, descendants, type Node } from "../../syntax/node.js";
import { bracketed, signature } from "../signature.js";
import type { Member } from "./members.js";
import type { Speller } from "./speller.js";
import { SUPPORT_MODULE } from "./support.js";

const [IN_CLASS, IN_METHOD] = ["    ", "        "];

/** A member of a fake as text, with the type of what it gives. */
export interface Written {
  readonly text: string;
  readonly result: string;
  /** It is called on the class, so its answer has to live there. */
  readonly isShared: boolean;
}

/** `answer` is the name of the attribute that answers for the member, and `owner` that of the fake. */
export function writeMember(speller: Speller, member: Member, answer: string, owner: string): Written {
  const any = () => speller.names.take("typing", "Any");
  if (member.kind === "value") {
    const { name } = member;
    const type = member.type ? speller.spell(member.type) : any();
    const getter = `${signature(`${IN_CLASS}def ${name}`, ["self"], type)}${IN_METHOD}return self.${answer}()\n`;
    const setter = signature(`${IN_CLASS}def ${name}`, ["self", `value: ${type}`], "None");
    const text = `${IN_CLASS}@property\n${getter}\n${IN_CLASS}@${name}.setter\n${setter}`;
    return { text: `${text}${IN_METHOD}self.${answer}.returns(value)\n`, result: type, isShared: false };
  }

  const { method, overloads } = member;
  const isShared = method.kind !== "method";
  const receiver = child(method.node, "parameters")?.children[0];
  const self = isShared ? owner : (receiver && descendants(receiver, "identifier")[0]?.text) || "self";
  if (overloads.length > 0) {
    const first = { method: ["self"], property: [], classmethod: ["cls"], staticmethod: [] }[method.kind];
    const stubs = overloads.map(
      (one) => `${IN_CLASS}@${speller.names.take("typing", "overload")}\n${headOf(speller, one).trimEnd()} ...\n`,
    );
    const head = headOf(speller, method, {
      parameters: [...first, `*args: ${any()}`, `**kwargs: ${any()}`],
      type: any(),
    });
    const call = `${IN_METHOD}return ${isShared ? owner : "self"}.${answer}(args=args, kwargs=kwargs)\n`;
    return { text: stubs.join("") + head + call, result: any(), isShared };
  }

  const annotation = returnOf(method);
  const type = annotation ? speller.spell(annotation) : any();
  const own =
    annotation && speller.variablesIn(annotation).filter((name) => !classVariables(speller, method).includes(name));
  const isOpen =
    !!own?.length || (isShared && (/\bSelf\b/.test(type) || !!(annotation && speller.variablesIn(annotation).length)));
  const given = slotsOf(method).map(({ name }) => `${name.replace(/^__/, "")}=${name}`);
  const call = (before: string, after = "") => bracketed(`${IN_METHOD}${before}${self}.${answer}(`, given, `)${after}`);
  const isGenerator = descendants(method.node, "yield").length > 0 || wrappersOf(method).length > 0;
  const body = (() => {
    if (isGenerator && method.isAsync) return `${call("async for item in ", ":")}${IN_METHOD}    yield item\n`;
    if (type === "None") return call("");
    // An answer cannot be generic in what only the method's caller decides.
    if (isOpen) return `${call(`result: ${type} = `)}${IN_METHOD}return result\n`;
    return call(wrappersOf(method).length > 0 ? "yield from " : "return ");
  })();
  return { text: headOf(speller, method) + body, result: isOpen ? any() : type, isShared };
}

/** The decorators that bear on how it is called, and the `def` line. */
export function headOf(speller: Speller, method: Method, instead?: { parameters: string[]; type: string }): string {
  const { module, node, name, kind, isAsync } = method;
  const spell = (part: Node) => speller.spell({ module, node: part });
  const decorators = [...(kind === "method" ? [] : [kind]), ...wrappersOf(method).map(spell)];
  const variables = instead ? undefined : child(node, "type_parameters");
  const start = `${IN_CLASS}${isAsync ? "async " : ""}def ${name}${variables ? spell(variables) : ""}`;
  const parameters =
    instead?.parameters ??
    (child(node, "parameters")?.children ?? []).map((part) => withoutEllipsis(speller, spell(part)));
  const annotation = returnOf(method);
  const type = instead?.type ?? (annotation && speller.spell(annotation));
  return decorators.map((decorator) => `${IN_CLASS}@${decorator}\n`).join("") + signature(start, parameters, type);
}

/** A default of `...` says only that there is one. Type checkers accept that in a stub alone. */
function withoutEllipsis({ names }: Speller, parameter: string): string {
  return parameter.replace(/(?<= = )\.\.\.$/, () => names.take(SUPPORT_MODULE, "UNSET"));
}

function returnOf({ module, node }: Method): Located | undefined {
  const type = child(node, "return_type");
  return type && { module, node: type };
}

function wrappersOf({ node }: Method): Node[] {
  return decoratorsOf(node).filter((decorator) => dottedText(decorator).endsWith("contextmanager"));
}

function classVariables(speller: Speller, { module, node }: Method): string[] {
  const owner = child(node, "name")?.scope?.node;
  return owner ? speller.variablesOf({ module, node: owner }) : [];
}
