import { UserError } from "../../../../engine/errors.js";
import type { TypeName } from "../../../../engine/model/language-tools.js";
import { recordOf } from "../../../../engine/parsers.js";
import { folderOf, relative } from "../../../../engine/tree/paths.js";
import { listed } from "../../../../engine/words.js";
import { manifestIn, packageOf } from "../../manifest.js";
import type { GeneratedTestStyle } from "../../runner.js";
import { loadedBy } from "../../syntax/imports.js";
import type { FakedType } from "./faked-type.js";
import type { ModuleWriter } from "./module-writer.js";

const text = (value: string) => JSON.stringify(value);

/** The compiler checks the fake's signatures. This test also catches a missing member when no compiler runs. */
export function completenessTest(writer: ModuleWriter, contract: FakedType, fake: TypeName, support: string): string {
  const style = styleOf(writer);
  const { method, isAsync } = style.loadActual;
  const [it, expect, mocker] = fromRunner(writer, ["it", "expect", style.mocker]);
  const read = writer.fromProject({ path: support, name: "membersIn" });
  const members = ({ path, name }: TypeName) =>
    `declared(${text(relative(folderOf(writer.path), path))}, ${text(name)})`;
  const load = `${isAsync ? "await " : ""}${mocker}.${method}<Files>("node:fs")`;
  const others = contract.otherMembers.length > 0 ? `, ${contract.otherMembers.map(text).join(", ")}` : "";
  // `node:fs` is loaded through the runner, because the project may have no types for Node's modules.
  return writer.finish(`interface Files {
  readFileSync(path: string, encoding: "utf8"): string;
}

${it}(${text(`${fake.name} has every member of ${contract.name}`)}, ${isAsync ? "async " : ""}() => {
  const { readFileSync } = ${load};
  const folder = String(${expect}.getState().testPath).replace(/[^\\\\/]*$/, "");
  const declared = (path: string, name: string) =>
    ${read}(readFileSync(folder + path, "utf8"), name);

  const known = ${others ? `[...${members(fake)}${others}]` : members(fake)};
  const wanted: string[] = [
${contract.declaringTypes.map((holder) => `    ...${members(holder)},\n`).join("")}  ];
  ${expect}(wanted.filter((name) => !known.includes(name))).toEqual([]);
});
`);
}

export function contractTest(writer: ModuleWriter, contract: FakedType, fake: TypeName, real: FakedType): string {
  const [describe, it, expect] = fromRunner(writer, ["describe", "it", "expect"]);
  const variables = contract.declaration.typeParameters?.map(() => "never").join(", ");
  const type = writer.fromProject(contract, { isType: true }) + (variables ? `<${variables}>` : "");
  const builders = [{ ...fake, requiredArguments: contract.requiredArguments }, real];
  const rows = builders.map((built) =>
    built.requiredArguments.length > 0
      ? `  // [${text(built.name)}, () => new ${built.name}(${built.requiredArguments.join(", ")})],\n`
      : `  [${text(built.name)}, () => new ${writer.fromProject(built)}()],\n`,
  );
  const todos = builders.flatMap(({ name, requiredArguments: needs }) =>
    needs.length > 0 ? `\n${it}.todo(${text(`build ${name} above: it needs ${listed(needs)}`)});\n` : [],
  );
  const members = contract.members.filter(({ isOptional, computed }) => !isOptional && !computed);
  return writer.finish(`// Each test below runs over all of these. Give the fake its answers here.
const implementations: [string, () => ${type}][] = [
${rows.join("")}];

for (const [name, create] of implementations) {
  ${describe}(name, () => {
    ${it}(${text(`has the members of ${contract.name}`)}, () => {
      const subject = create();
      const members: string[] = [${members.map(({ name }) => text(name)).join(", ")}];
      ${expect}(members.filter((member) => !(member in subject))).toEqual([]);
    });
  });
}
${todos.join("")}`);
}

function styleOf({ context }: ModuleWriter): GeneratedTestStyle {
  if (!context.generatedTests) throw new UserError(`\`fake\` cannot write tests for ${context.project.runner}.`);
  return context.generatedTests;
}

/** Imports the runner's functions, unless the project uses them as typed globals. */
function fromRunner(writer: ModuleWriter, names: readonly string[]): readonly string[] {
  const { tree, project } = writer.context;
  const { module, globalTypes } = styleOf(writer);
  const declaresGlobals = (folder: string) =>
    globalTypes !== undefined && globalTypes in recordOf(manifestIn(tree, folder)?.devDependencies);
  const hasGlobals =
    [project.root, packageOf(tree, writer.path)].some(declaresGlobals) && !loadedBy(writer.like.ast).includes(module);
  return hasGlobals ? names : names.map((name) => writer.fromPackage(module, name));
}
