import { code, listed } from "../../../../engine/words.js";
import { snakeCase } from "../../file-names.js";
import type { ModuleNode } from "../../resolve/program.js";
import { nameOfDefinition } from "../../syntax/definitions.js";
import { bracketed, signature } from "../signature.js";
import { argumentsToFill, type ConstructorArgument, requiredArguments } from "./constructor.js";
import type { PythonImportList } from "./imports.js";
import type { PythonFakeMembers } from "./members.js";
import { SUPPORT_MODULE } from "./support.js";
import { TypePrinter } from "./type-printer.js";

interface Fake {
  readonly name: string;
  /** The path by which the other modules in the fakes package import it. */
  readonly module: string;
  readonly members: PythonFakeMembers;
  readonly required: readonly ConstructorArgument[];
}

const quoted = (text: string) => `"${text}"`;

export function completenessTest(imports: PythonImportList, contract: ModuleNode, fake: Fake): string {
  const { inherited } = fake.members;
  const compared = [imports.add(fake.module, fake.name), printed(imports, contract)];
  const body = [
    `def test_${snakeCase(fake.name)}_is_complete() -> None:\n`,
    inherited.length > 0 ? bracketed("    inherited = [", inherited.map(quoted), "]") : "",
    bracketed(
      `    assert ${imports.add(SUPPORT_MODULE, "gaps")}(`,
      inherited.length > 0 ? [...compared, "inherited"] : compared,
      ") == []",
    ),
  ];
  return `${imports.render()}\n\n${body.join("")}`;
}

export function contractTest(imports: PythonImportList, contract: ModuleNode, fake: Fake, real: ModuleNode): string {
  const pytest = imports.add(undefined, "pytest");
  const variables = new TypePrinter(imports, contract).variablesOf(contract).map(() => imports.add("typing", "Any"));
  const type = printed(imports, contract) + (variables.length > 0 ? `[${variables.join(", ")}]` : "");
  const build = (name: string, print: () => string, required: readonly ConstructorArgument[], indent: string) => {
    const open = listed(argumentsToFill(required).map(code));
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
