import { type Method, slotsOf } from "../../quality/contracts.js";
import type { ModuleNode } from "../../resolve/program.js";
import { nameOfDefinition } from "../../syntax/definitions.js";
import { child } from "../../syntax/node.js";
import { bracketed } from "../signature.js";
import type { Members } from "./members.js";
import { headOf, writeMember } from "./methods.js";
import type { Namespace } from "./namespace.js";
import { Speller } from "./speller.js";
import { SUPPORT_MODULE } from "./support.js";

/** The fake's module. It subclasses the contract, so that a type checker compares their signatures. */
export function fakeModule(names: Namespace, contract: ModuleNode, members: Members, name: string): string {
  const speller = new Speller(names, contract);
  const header = headerOf(speller, name);
  const taken = new Set([...members.inherited, ...members.faked.map((member) => member.name)]);
  const claim = (wanted: string): string => {
    if (taken.has(wanted)) return claim(`${wanted}_`);
    taken.add(wanted);
    return wanted;
  };
  const log = claim("calls");
  const written = members.faked.map((member) => {
    const answer = claim(`on_${member.name.replace(/^_+|_+$/g, "")}`);
    const isShared = member.kind === "method" && member.method.kind !== "method";
    const place = { attribute: answer, owner: isShared ? name : undefined };
    return { ...writeMember(speller, member, place), answer, isShared, name: member.name };
  });

  const [answer, call] = ["Answer", "Call"].map((shared) => names.take(SUPPORT_MODULE, shared));
  const onClass = written
    .filter(({ isShared }) => isShared)
    .map((one) => {
      const type = `${names.take("typing", "ClassVar")}[${answer}[${one.result}]]`;
      return bracketed(`    ${one.answer}: ${type} = ${answer}(`, [`"${one.name}"`, "[]"], ")");
    });
  const onInstance = written
    .filter(({ isShared }) => !isShared)
    .map((one) =>
      bracketed(
        `        self.${one.answer}: ${answer}[${one.result}] = ${answer}(`,
        [`"${one.name}"`, `self.${log}`],
        ")",
      ),
    );
  const { initialiser } = members;
  const paragraphs = [
    `    """Records each call in \`${log}\`, and fails it unless its \`on_…\` has an answer."""\n`,
    onClass.join(""),
    (initialiser ? headOf(speller, initialiser) : "    def __init__(self) -> None:\n") +
      `        self.${log}: list[${call}] = []\n${onInstance.join("")}${initialiser ? superCall(initialiser) : ""}`,
    ...written.map(({ text }) => text),
  ];
  return `${names.imports()}\n\n${header}\n${paragraphs.filter(Boolean).join("\n")}`;
}

function headerOf(speller: Speller, name: string): string {
  const { module, node } = speller.contract;
  const declared = child(node, "type_parameters");
  const variables = speller
    .variablesOf(speller.contract)
    .map((variable) => (declared ? variable : speller.names.borrow(module, variable)));
  const base = speller.names.borrow(module, nameOfDefinition(node));
  const own = declared ? speller.spell({ module, node: declared }) : "";
  return `class ${name}${own}(${base}${variables.length > 0 ? `[${variables.join(", ")}]` : ""}):`;
}

function superCall(initialiser: Method): string {
  if (initialiser.isRequired) return "";
  const passed = slotsOf(initialiser).map(({ name, passing }) => {
    if (passing === "keyword") return `${name}=${name}`;
    return passing === "*" || passing === "**" ? passing + name : name;
  });
  return bracketed("        super().__init__(", passed, ")");
}
