import { callerParameters, type PythonMethod } from "../../quality/abstract-classes.js";
import { nameOfDefinition } from "../../syntax/definitions.js";
import { child } from "../../syntax/node.js";
import { bracketed } from "../signature.js";
import type { PythonImportList } from "./imports.js";
import type { PythonFake } from "./members.js";
import { renderMember, signatureOf } from "./methods.js";
import { SUPPORT_MODULE } from "./support.js";
import { TypePrinter } from "./type-printer.js";

/** The fake's module. It subclasses the contract, so that a type checker compares their signatures. */
export function fakeModule(imports: PythonImportList, { contract, members, name }: PythonFake): string {
  const printer = new TypePrinter(imports, contract);
  const header = headerOf(printer, name);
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
    return { ...renderMember(printer, member, place), answer, isShared, name: member.name };
  });

  const [answer, call] = ["Answer", "Call"].map((shared) => imports.add(SUPPORT_MODULE, shared));
  const onClass: string[] = [];
  const onInstance: string[] = [];
  for (const one of written) {
    const type = `${answer}[${one.result}]`;
    if (one.isShared) {
      const declaration = `${one.answer}: ${imports.add("typing", "ClassVar")}[${type}]`;
      onClass.push(bracketed(`    ${declaration} = ${answer}(`, [`"${one.name}"`, "[]"], ")"));
    } else {
      const declaration = `self.${one.answer}: ${type}`;
      onInstance.push(bracketed(`        ${declaration} = ${answer}(`, [`"${one.name}"`, `self.${log}`], ")"));
    }
  }
  const { initialiser } = members;
  const paragraphs = [
    `    """Records each call in \`${log}\`, and fails it unless its \`on_…\` has an answer."""\n`,
    onClass.join(""),
    (initialiser ? signatureOf(printer, initialiser) : "    def __init__(self) -> None:\n") +
      `        self.${log}: list[${call}] = []\n${onInstance.join("")}${initialiser ? superCall(initialiser) : ""}`,
    ...written.map(({ text }) => text),
  ];
  return `${imports.render()}\n\n${header}\n${paragraphs.filter(Boolean).join("\n")}`;
}

function headerOf(printer: TypePrinter, name: string): string {
  const { module, node } = printer.contract;
  const declared = child(node, "type_parameters");
  const variables = printer
    .variablesOf(printer.contract)
    .map((variable) => (declared ? variable : printer.imports.addFrom(module, variable)));
  const base = printer.imports.addFrom(module, nameOfDefinition(node));
  const own = declared ? printer.print({ module, node: declared }) : "";
  return `class ${name}${own}(${base}${variables.length > 0 ? `[${variables.join(", ")}]` : ""}):`;
}

function superCall(initialiser: PythonMethod): string {
  if (initialiser.isRequired) return "";
  const passed = callerParameters(initialiser).map(({ name, passing }) => {
    if (passing === "keyword") return `${name}=${name}`;
    return passing === "*" || passing === "**" ? passing + name : name;
  });
  return bracketed("        super().__init__(", passed, ")");
}
