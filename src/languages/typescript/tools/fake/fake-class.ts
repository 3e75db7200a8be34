import { ts } from "ts-morph";
import { unique } from "../../../../engine/collections.js";
import { sourceAt } from "../../resolve/codebase.js";
import { importOf } from "../../syntax/imports.js";
import { findAll } from "../../syntax/nodes.js";
import { bindingsIn } from "../../syntax/scopes.js";
import { type FakedMember, type FakedType, pathOf } from "./faked-type.js";
import type { ModuleWriter } from "./module-writer.js";

/** Each member's type is looked up in the faked type, so that overloads and type parameters are preserved. */
export function fakeModule(writer: ModuleWriter, contract: FakedType, name: string, support: string): string {
  const { isAbstract, members, declaration } = contract;
  const parameters = [...(declaration.typeParameters ?? [])];
  const angled = (items: readonly string[]) => (items.length > 0 ? `<${items.join(", ")}>` : "");
  const type = writer.fromProject(contract, { isType: !isAbstract }) + angled(parameters.map(({ name }) => name.text));
  importNamesIn(writer, contract, [...parameters, ...members.flatMap(({ computed }) => computed ?? [])]);
  const shared = (helper: string, isType = false) => writer.fromProject({ path: support, name: helper }, { isType });
  const memberNames = [...members.map((member) => member.name), ...contract.otherMembers];
  const log = memberNames.includes("calls") ? "allCalls" : "calls";
  const isExact = writer.context.tsconfigs.effectiveFor(writer.path)?.options.exactOptionalPropertyTypes;

  const typeOf = ({ key, isOptional, isMethod }: FakedMember) =>
    `${isOptional && (isMethod || isExact) ? `Required<${type}>` : type}[${key}]`;
  const label = (member: FakedMember) => JSON.stringify(member.name);
  const methods = members
    .filter(({ isMethod }) => isMethod)
    .map((member) => {
      const own = typeOf(member);
      const defined = member.isNullable ? `NonNullable<${own}>` : own;
      const full = member.returnsThis ? `(...args: Parameters<${own}>) => this` : defined;
      return `  readonly ${member.spelling} = ${shared("stub")}<${full}>(${label(member)}, this.${log});\n`;
    });
  const values = members
    .filter(({ isMethod }) => !isMethod)
    .map((member, index) => {
      const { spelling } = member;
      const field = `#${/^\w/.test(spelling) ? spelling : `value${index}`}`;
      return [
        `\n  ${field}: () => ${typeOf(member)} = ${shared("unanswered")}(${label(member)});`,
        `  get ${spelling}() {\n    return this.${field}();\n  }`,
        `  set ${spelling}(value: ${typeOf(member)}) {\n    this.${field} = () => value;\n  }\n`,
      ].join("\n");
    });
  const own = angled(parameters.map((parameter) => parameter.getText().replace(/^((in|out) )+/, "")));
  return writer.finish(
    [
      `/** Records each call in \`${log}\`, and fails it unless the test has given it an answer. */\n`,
      `export class ${name}${own} ${isAbstract ? "extends" : "implements"} ${type} {\n`,
      `  readonly ${log}: ${shared("Call", true)}[] = [];\n`,
      ...methods,
      ...values,
      "}\n",
    ].join(""),
  );
}

/** Imports the names that are used in type parameters and in computed member names. */
function importNamesIn(writer: ModuleWriter, contract: FakedType, nodes: readonly ts.Node[]): void {
  const { context } = writer;
  for (const node of nodes) {
    const path = pathOf(node);
    const source = sourceAt(context, path);
    const isType = ts.isTypeParameterDeclaration(node);
    for (const name of unique(findAll(node, ts.isIdentifier).map(({ text }) => text))) {
      const binding = source && name !== contract.name && bindingsIn(source.ast).get(name);
      if (!binding) continue;
      const imported = importOf(binding);
      const [specifier, member = name] = [imported?.specifier.text, imported?.members[0]];
      const target = specifier === undefined ? path : context.resolve(specifier, path);
      if (target === undefined) writer.fromPackage(specifier ?? "", member, { isType, as: name });
      else if (imported) writer.fromModule(target, member, { isType, as: name });
      else writer.fromProject({ path, name }, { isType });
    }
  }
}
