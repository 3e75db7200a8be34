import { UserError } from "../../../../engine/errors.js";
import type { GeneratedFake, GeneratedFile, TypeName } from "../../../../engine/model/language-tools.js";
import { join } from "../../../../engine/tree/paths.js";
import { readText } from "../../../../engine/tree/text.js";
import type { Blob } from "../../../../engine/tree/tree.js";
import { code, listed } from "../../../../engine/words.js";
import { fileNameFor, snakeCase } from "../../file-names.js";
import { contractAt } from "../../quality/abstract-classes.js";
import type { ModuleNode, PythonProgram } from "../../resolve/program.js";
import { definitionBoundBy, nameOfDefinition } from "../../syntax/definitions.js";
import { fakeModule } from "./fake-class.js";
import { PythonImportList } from "./imports.js";
import { argumentsToFill, membersToFake, requiredArguments } from "./members.js";
import { SUPPORT, SUPPORT_MODULE } from "./support.js";
import { completenessTest, contractTest } from "./tests.js";

/** Only the files that mention the class are parsed. */
export function definersOf(program: PythonProgram, name: string): string[] {
  const { paths, tree } = program.files;
  const mentions = (blob: Blob | undefined) => blob && readText(blob).text.includes(name);
  return paths.filter((path) => mentions(tree.get(path)) && classAt(program, { path, name }));
}

export function fakeOf(program: PythonProgram, type: TypeName, realType: TypeName | undefined): GeneratedFake {
  const definition = classAt(program, type);
  const contract = definition && contractAt(program, definition);
  if (!contract)
    throw new UserError(`${code(type.name)} is not a Protocol or an ABC. Fake the interface that it implements.`);
  const members = membersToFake(program, contract);
  if (members.faked.length === 0) throw new UserError(`${code(type.name)} has no methods to fake.`);

  const { mainRoot, settings, tree } = program.files;
  const folder = join(mainRoot, "fakes");
  if (tree.has(`${folder}.py`)) {
    throw new UserError(
      `A package ${code(folder)} would hide ${code(`${folder}.py`)}. Move that file to ${code(join(folder, "__init__.py"))}.`,
    );
  }
  const name = `Fake${type.name.replace(/^_+|Protocol$|Interface$|^(Abstract|Base|I)(?=[A-Z][a-z])/g, "") || type.name}`;
  const required = members.initialiser ? requiredArguments(program, contract) : [];
  const fake = { name, module: `.${snakeCase(name)}`, contract, members, required };
  const file = (role: GeneratedFile["role"], fileName: string, write: (imports: PythonImportList) => string) => {
    const path = join(folder, fileName);
    return { role, path, text: write(new PythonImportList(program, path)) };
  };
  const testName = (subject: string) => fileNameFor([subject], "test_.py", settings.pythonFiles);
  const files = [
    file("fake", `${snakeCase(name)}.py`, (imports) => fakeModule(imports, fake)),
    file("completeness", testName(name), (imports) => completenessTest(imports, fake)),
    file("support", `${SUPPORT_MODULE.slice(1)}.py`, () => SUPPORT),
    file("support", "__init__.py", () => ""),
  ];
  const notes = members.unreadableBases.map(
    (base) => `The methods of ${code(base || "a base")} cannot be read. The completeness test lists the ones to add.`,
  );

  const real = realType && classAt(program, realType);
  if (real) {
    const other = contractAt(program, real);
    if (other?.methods.some(({ isRequired }) => isRequired)) {
      throw new UserError(
        `${code(nameOfDefinition(real.node))} is not a concrete class. Pass an implementation to \`--real\`.`,
      );
    }
    files.push(file("contract", testName(`${name.slice(4)}Contract`), (imports) => contractTest(imports, fake, real)));
    const built = { [name]: fake.required, [nameOfDefinition(real.node)]: requiredArguments(program, real) };
    const needs = Object.entries(built).flatMap(([owner, required]) => {
      const open = argumentsToFill(required);
      return open ? `${open} for ${code(owner)}` : [];
    });
    if (needs.length > 0) notes.push(`The contract test skips what it cannot build: give it ${listed(needs)}.`);
  }
  return { name, members: members.faked.map((member) => member.name), files, notes };
}

function classAt(program: PythonProgram, { path, name }: TypeName): ModuleNode | undefined {
  const module = program.module(path);
  const definitions = module?.source.scope.bindings.get(name)?.map(definitionBoundBy);
  const node = definitions?.findLast((definition) => definition?.type === "class_definition");
  return module && node && { module, node };
}
