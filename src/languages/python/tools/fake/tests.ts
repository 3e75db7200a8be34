import { code, listed } from "../../../../engine/words.js";
import { snakeCase } from "../../file-names.js";
import { lineageOf, membersOf } from "../../program/classes.js";
import type { Located } from "../../program/program.js";
import { methodAt, slotsOf } from "../../quality/contracts.js";
import { bodyOf, decoratorsOf, nameOfDefinition, parametersOf } from "../../syntax/definitions.js";
import { child } from "../../syntax/node.js";
import { textOf } from "../../syntax/source.js";
import { bracketed } from "../signature.js";
import type { Members } from "./members.js";
import type { Namespace } from "./namespace.js";
import { Speller } from "./speller.js";
import { SUPPORT_MODULE } from "./support.js";

interface Fake {
  readonly name: string;
  /** As its neighbours import it. */
  readonly module: string;
  readonly members: Members;
}

const quoted = (text: string) => `"${text}"`;

export function completenessTest(names: Namespace, contract: Located, fake: Fake): string {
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

/** Adds to `needs` a phrase for each class that takes arguments which only a person can give. */
export function contractTest(names: Namespace, contract: Located, fake: Fake, real: Located, needs: string[]): string {
  const pytest = names.take(undefined, "pytest");
  const variables = new Speller(names, contract).variablesOf(contract).map(() => names.take("typing", "Any"));
  const type = spelled(names, contract) + (variables.length > 0 ? `[${variables.join(", ")}]` : "");
  const build = (name: string, spell: () => string, required: readonly Required[], indent: string) => {
    const open = required.filter(({ isPath }) => !isPath).map((parameter) => code(parameter.name));
    if (open.length > 0) {
      needs.push(`${listed(open)} for ${code(name)}`);
      return bracketed(`${indent}${pytest}.skip(`, [quoted(`Build ${name} here: it needs ${listed(open)}.`)], ")");
    }
    const folder = 'request.getfixturevalue("tmp_path")';
    const given = required.map(
      ({ name, byPosition }) =>
        `${byPosition ? "" : `${name}=`}${folder}${/dir|folder|root/.test(name) ? "" : ` / "${name}"`}`,
    );
    return bracketed(`${indent}return ${spell()}(`, given, ")");
  };
  const fixture = snakeCase(fake.name.slice("Fake".length));
  const forFake = fake.members.initialiser ? requiredBy(names, contract) : [];
  const methods = fake.members.faked.flatMap(({ kind, name }) => (kind === "method" ? quoted(name) : []));
  const values = fake.members.faked.map(({ name }) => quoted(name));
  const body = [
    bracketed("MEMBERS = [", methods.length > 0 ? methods : values, "]"),
    `\n\n@${pytest}.fixture(params=["fake", "real"])\n`,
    bracketed(`def ${fixture}(`, [`request: ${pytest}.FixtureRequest`], `) -> ${type}:`),
    '    """Each test that takes this runs over both. Give the fake its answers here."""\n',
    '    if request.param == "fake":\n',
    build(fake.name, () => names.take(fake.module, fake.name), forFake, "        "),
    build(nameOfDefinition(real.node), () => spelled(names, real), requiredBy(names, real), "    "),
    `\n\n@${pytest}.mark.parametrize("name", MEMBERS)\n`,
    bracketed("def test_has_the_member(", [`${fixture}: ${type}`, "name: str"], ") -> None:"),
    `    assert name in dir(${fixture})\n`,
  ];
  return `${names.imports()}\n${body.join("")}`;
}

function spelled(names: Namespace, { module, node }: Located): string {
  return names.borrow(module, nameOfDefinition(node));
}

interface Required {
  readonly name: string;
  readonly byPosition: boolean;
  readonly isPath: boolean;
}

/** The arguments without which the class cannot be built: those of its `__init__`, or the fields of a dataclass. */
function requiredBy({ program }: Namespace, built: Located): Required[] {
  const lineage = lineageOf(program, built);
  const isPath = ({ module, node }: Located) => /\bPath(Like)?\b/.test(textOf(module.source, node));
  const binding = membersOf(lineage).get("__init__");
  const initialiser = binding && methodAt(binding);
  if (initialiser) {
    const { module, node } = initialiser;
    return slotsOf(initialiser).flatMap(({ name, passing, isOptional }) => {
      const type = parametersOf(node).find((parameter) => parameter.name.text === name)?.annotation;
      return isOptional
        ? []
        : { name, byPosition: passing === "position", isPath: !!type && isPath({ module, node: type }) };
    });
  }
  const hasFields = ({ module, node }: Located) =>
    decoratorsOf(node).some((decorator) => /dataclass|define|frozen/.test(textOf(module.source, decorator))) ||
    lineage.foreign.some((base) => /BaseModel|NamedTuple/.test(base));
  return lineage.classes.filter(hasFields).flatMap(({ module, node }) =>
    bodyOf(node).flatMap(({ children: [field] }) => {
      const type = child(field, "right") ? undefined : child(field, "type");
      const name = child(field, "left")?.text;
      return name && type ? { name, byPosition: false, isPath: isPath({ module, node: type }) } : [];
    }),
  );
}
