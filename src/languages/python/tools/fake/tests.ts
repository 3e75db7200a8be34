import { code, listed } from "../../../../engine/words.js";
import { snakeCase } from "../../file-names.js";
import type { ModuleNode } from "../../resolve/program.js";
import { nameOfDefinition } from "../../syntax/definitions.js";
import { bracketed, signature } from "../signature.js";
import { type Argument, openAmong, requiredBy } from "./building.js";
import type { Members } from "./members.js";
import type { Namespace } from "./namespace.js";
import { Speller } from "./speller.js";
import { SUPPORT_MODULE } from "./support.js";

interface Fake {
  readonly name: string;
  /** As its neighbours import it. */
  readonly module: string;
  readonly members: Members;
  readonly required: readonly Argument[];
}

const quoted = (text: string) => `"${text}"`;

export function completenessTest(names: Namespace, contract: ModuleNode, fake: Fake): string {
  const { inherited } = fake.members;
  const compared = [names.take(fake.module, fake.name), spelled(names, contract)];
  const body = [
    `def test_${snakeCase(fake.name)}_is_complete() -> None:\n`,
    inherited.length > 0 ? bracketed("    inherited = [", inherited.map(quoted), "]") : "",
    bracketed(
      `    assert ${names.take(SUPPORT_MODULE, "gaps")}(`,
      inherited.length > 0 ? [...compared, "inherited"] : compared,
      ") == []",
    ),
  ];
  return `${names.imports()}\n\n${body.join("")}`;
}

export function contractTest(names: Namespace, contract: ModuleNode, fake: Fake, real: ModuleNode): string {
  const pytest = names.take(undefined, "pytest");
  const variables = new Speller(names, contract).variablesOf(contract).map(() => names.take("typing", "Any"));
  const type = spelled(names, contract) + (variables.length > 0 ? `[${variables.join(", ")}]` : "");
  const build = (name: string, spell: () => string, required: readonly Argument[], indent: string) => {
    const open = listed(openAmong(required).map(code));
    return open
      ? bracketed(`${indent}${pytest}.skip(`, [quoted(`Build ${name} here: it needs ${open}.`)], ")")
      : bracketed(`${indent}return ${spell()}(`, required.map(temporaryPath), ")");
  };
  const fixture = snakeCase(fake.name.slice("Fake".length)).replace(/^request$/, "subject");
  const members = fake.members.faked.map(({ name }) => quoted(name));
  const body = [
    `\n\n@${pytest}.fixture(params=["fake", "real"])\n`,
    signature(`def ${fixture}`, [`request: ${pytest}.FixtureRequest`], type),
    '    """Each test that takes this runs over both. Give the fake its answers here."""\n',
    '    if request.param == "fake":\n',
    build(fake.name, () => names.take(fake.module, fake.name), fake.required, "        "),
    build(nameOfDefinition(real.node), () => spelled(names, real), requiredBy(names.program, real), "    "),
    "\n\n",
    signature("def test_has_the_members", [`${fixture}: ${type}`], "None"),
    bracketed("    members = {", members, "}"),
    `    assert members <= set(dir(${fixture}))\n`,
  ];
  return names.imports() + body.join("");
}

function temporaryPath({ name, byPosition }: Argument): string {
  const file = /dir|folder|root/.test(name) ? "" : ` / ${quoted(name)}`;
  return `${byPosition ? "" : `${name}=`}request.getfixturevalue("tmp_path")${file}`;
}

function spelled(names: Namespace, { module, node }: ModuleNode): string {
  return names.borrow(module, nameOfDefinition(node));
}
