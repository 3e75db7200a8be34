import { snakeCase } from "../../file-names.js";
import type { ModuleNode } from "../../resolve/program.js";
import { nameOfDefinition } from "../../syntax/definitions.js";
import { bracketed, signature } from "../signature.js";
import type { PythonImportList } from "./imports.js";
import { argumentsToFill, type ConstructorArgument, type PythonFake, requiredArguments } from "./members.js";
import { SUPPORT_MODULE } from "./support.js";
import { TypePrinter } from "./type-printer.js";

const quoted = (text: string) => `"${text}"`;

export function completenessTest(imports: PythonImportList, fake: PythonFake): string {
  const { inherited } = fake.members;
  const compared = [imports.add(fake.module, fake.name), printed(imports, fake.contract)];
  if (inherited.length > 0) compared.push("inherited");
  const body = [
    `def test_${snakeCase(fake.name)}_is_complete() -> None:\n`,
    inherited.length > 0 ? bracketed("    inherited = [", inherited.map(quoted), "]") : "",
    bracketed(`    assert ${imports.add(SUPPORT_MODULE, "gaps")}(`, compared, ") == []"),
  ];
  return `${imports.render()}\n\n${body.join("")}`;
}

export function contractTest(imports: PythonImportList, fake: PythonFake, real: ModuleNode): string {
  const { contract } = fake;
  const pytest = imports.add(undefined, "pytest");
  const variables = new TypePrinter(imports, contract).variablesOf(contract).map(() => imports.add("typing", "Any"));
  const type = printed(imports, contract) + (variables.length > 0 ? `[${variables.join(", ")}]` : "");
  const build = (name: string, print: () => string, required: readonly ConstructorArgument[], indent: string) => {
    const open = argumentsToFill(required);
    return open
      ? bracketed(`${indent}${pytest}.skip(`, [quoted(`Build ${name} here: it needs ${open}.`)], ")")
      : bracketed(`${indent}return ${print()}(`, required.map(temporaryPath), ")");
  };
  const fixture = snakeCase(fake.name.slice("Fake".length)).replace(/^request$/, "subject");
  const members = fake.members.faked.map(({ name }) => quoted(name));
  const body = [
    `\n\n@${pytest}.fixture(params=["fake", "real"])\n`,
    signature(`def ${fixture}`, [`request: ${pytest}.FixtureRequest`], type),
    '    """Each test that takes this runs over both. Give the fake its answers here."""\n',
    '    if request.param == "fake":\n',
    build(fake.name, () => imports.add(fake.module, fake.name), fake.required, "        "),
    build(nameOfDefinition(real.node), () => printed(imports, real), requiredArguments(imports.program, real), "    "),
    "\n\n",
    signature("def test_has_the_members", [`${fixture}: ${type}`], "None"),
    bracketed("    members = {", members, "}"),
    `    assert members <= set(dir(${fixture}))\n`,
  ];
  return imports.render() + body.join("");
}

function temporaryPath({ name, byPosition }: ConstructorArgument): string {
  const file = /dir|folder|root/.test(name) ? "" : ` / ${quoted(name)}`;
  return `${byPosition ? "" : `${name}=`}request.getfixturevalue("tmp_path")${file}`;
}

function printed(imports: PythonImportList, { module, node }: ModuleNode): string {
  return imports.addFrom(module, nameOfDefinition(node));
}
