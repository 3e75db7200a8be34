import { ts } from "ts-morph";
import { UserError } from "../../../../engine/errors.js";
import type { GeneratedFake, GeneratedFile, TypeName } from "../../../../engine/model/language-tools.js";
import { folderOf, join } from "../../../../engine/tree/paths.js";
import { code, listed } from "../../../../engine/words.js";
import type { Context } from "../../context.js";
import { fileNamer } from "../../file-names.js";
import { packageOf } from "../../manifest.js";
import { sourceAt } from "../../resolve/codebase.js";
import { isTypeScript } from "../../scripts.js";
import { fakeModule } from "./fake-class.js";
import { fakedTypeAt } from "./faked-type.js";
import { ModuleWriter } from "./module-writer.js";
import { SUPPORT } from "./support.js";
import { completenessTest, contractTest } from "./tests.js";

export function fakeOf(context: Context, type: TypeName, realType: TypeName | undefined): GeneratedFake {
  const contract = fakedTypeAt(context, type);
  if (ts.isClassDeclaration(contract.declaration) && !contract.isAbstract) {
    throw new UserError(
      `${code(type.name)} is not an interface or an abstract class. Fake the interface that it implements.`,
    );
  }
  if (contract.members.length === 0) throw new UserError(`${code(type.name)} has no members to fake.`);
  const real = realType && fakedTypeAt(context, realType);
  if (real && (!ts.isClassDeclaration(real.declaration) || real.isAbstract)) {
    throw new UserError(`${code(real.name)} is not a concrete class. Pass an implementation to \`--real\`.`);
  }

  const { tree } = context;
  const { root } = context.placeOf(type.path);
  const folder = join(root, "fakes");
  const tests = [...tree.keys()].filter((path) => context.configsFor(path).length > 0 && !path.includes("fakes/"));
  const near = tests.filter((path) => isTypeScript(path) && packageOf(tree, path) === packageOf(tree, type.path));
  const like = sourceAt(context, near[0] ?? type.path);
  if (!like) throw new UserError(`${code(near[0] ?? type.path)} cannot be read.`);
  const fileName = fileNamer(tests);
  const testPath = (subject: string) => {
    const examples = [near[0]?.replace(/\.\w+$/, ".ts") ?? [], "a.test.ts", "a.spec.ts"].flat();
    const names = examples.map((example) => fileName([subject], example));
    const inUnitTier = (name: string) =>
      context.layout.pathInTier({ path: join(root, name), root, colocated: false, tests: [] }, "unit");
    const inFolder = (place: string) => names.map((name) => join(place, name));
    const otherFolders = [type.path, ...near.slice(0, 1)].map(folderOf);
    const paths = [...inFolder(folder), ...names.map(inUnitTier), ...otherFolders.flatMap(inFolder)];
    return paths.find((path) => context.configsFor(path).length > 0 && path !== fake.path) ?? paths[0] ?? "";
  };

  const name = `Fake${type.name.replace(/Interface$|^(Abstract|Base|I)(?=[A-Z][a-z])/g, "") || type.name}`;
  const fake = { name, path: join(folder, fileName([name], "a.ts")) };
  const support = join(folder, "faking.ts");
  const file = (role: GeneratedFile["role"], path: string, write: (writer: ModuleWriter) => string): GeneratedFile => ({
    role,
    path,
    // Only `fakes` is never sorted. Elsewhere, a tier comment keeps the test from being moved.
    text:
      (folderOf(path) === folder ? "" : "// fix-tests: tier=unit\n\n") + write(new ModuleWriter(context, like, path)),
  });
  const files = [
    file("fake", fake.path, (writer) => fakeModule(writer, contract, name, support)),
    file("completeness", testPath(name), (writer) => completenessTest(writer, contract, fake, support)),
    file("support", support, (writer) => writer.finish(SUPPORT)),
  ];
  const notes = contract.hasExternalBase
    ? ["It extends a type from a package. Add the members that the compiler asks for."]
    : [];
  if (real) {
    const path = testPath(`${name.slice(4)}Contract`);
    files.push(file("contract", path, (writer) => contractTest(writer, contract, fake, real)));
    const needs = [{ ...contract, name }, real].flatMap((built) =>
      built.requiredArguments.length > 0 ? `${listed(built.requiredArguments.map(code))} for ${code(built.name)}` : [],
    );
    if (needs.length > 0) notes.push(`The contract test leaves out what it cannot build: give it ${listed(needs)}.`);
  }
  return { name, members: contract.members.map((member) => member.name), files, notes };
}
