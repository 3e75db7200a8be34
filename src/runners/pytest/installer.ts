import { unique } from "../../engine/collections.js";
import { toml, tryParse, valueAt } from "../../engine/parsers.js";
import { ancestors, isWithin, join, relative } from "../../engine/tree/paths.js";
import { textAt } from "../../engine/tree/text.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { Installer } from "../runner.js";

/** Usual names of the extra, dependency group or requirements file that tests need, most specific first. */
const FOR_TESTS = [/^(tests?|testing)$/, /^(dev|develop|development)$/];

export function installer(tree: Tree, root: string, { hasUv }: { readonly hasUv: boolean }): Installer {
  const locked = hasUv ? [root, ...ancestors(root)].find((folder) => tree.has(join(folder, "uv.lock"))) : undefined;
  const pip = hasUv ? ["uv", "pip", "install", "--python", ".venv"] : [".venv/bin/python", "-m", "pip", "install"];
  if (locked !== undefined) {
    const sync = ["uv", "sync", "--frozen", "--all-packages", ...uvSelection(pyprojectIn(tree, locked))];
    return { folder: locked, commands: [sync, [...pip, "pytest", "coverage"]] };
  }
  const venv = hasUv ? ["uv", "venv", ".venv"] : ["python3", "-m", "venv", ".venv"];
  return { folder: root, commands: [venv, [...pip, ...requirementsOf(tree, root), "pytest", "coverage"]] };
}

function uvSelection(pyproject: unknown): string[] {
  return [
    ...namesForTests(valueAt(pyproject, ["project", "optional-dependencies"])).map((name) => `--extra=${name}`),
    ...namesForTests(valueAt(pyproject, ["dependency-groups"])).map((name) => `--group=${name}`),
  ];
}

function requirementsOf(tree: Tree, root: string): string[] {
  const pyproject = pyprojectIn(tree, root);
  const isPackage =
    tree.has(join(root, "setup.py")) || ["project", "build-system"].some((key) => valueAt(pyproject, [key]));
  // setup.py declares its extras in code. An extra that does not exist is only a warning.
  const declared = valueAt(pyproject, ["project", "optional-dependencies"]);
  const extras = declared ? namesForTests(declared) : ["test", "tests", "testing"];
  const groups = valueAt(pyproject, ["dependency-groups"]);
  return [
    ...(isPackage ? ["-e", extras.length > 0 ? `.[${extras.join(",")}]` : "."] : []),
    ...requirementFiles(tree, root).flatMap((path) => ["-r", path]),
    ...unique(namesForTests(groups).flatMap((name) => membersOf(groups, name))),
  ];
}

/** requirements.txt, and files such as requirements-test.txt, dev_requirements.txt and requirements/tests.txt. */
function requirementFiles(tree: Tree, root: string): string[] {
  const paths = [...tree.keys()].filter((path) => isWithin(path, root)).map((path) => relative(root, path));
  const purposeOf = (path: string) =>
    /^(?:requirements[-_/.](\w+)|(\w+)[-_/.]requirements)\.txt$/.exec(path)?.slice(1).join("") ?? "";
  return [...paths.filter((path) => path === "requirements.txt"), ...forTests(paths, purposeOf)];
}

function membersOf(groups: unknown, name: string, seen: readonly string[] = []): string[] {
  const members = valueAt(groups, [name]);
  if (!Array.isArray(members) || seen.includes(name)) return [];
  return members.flatMap((member) =>
    typeof member === "string" ? member : membersOf(groups, `${valueAt(member, ["include-group"])}`, [...seen, name]),
  );
}

function namesForTests(table: unknown): string[] {
  return forTests(Object.keys(table ?? {}), (name) => name);
}

function forTests(items: readonly string[], nameOf: (item: string) => string): string[] {
  const matches = FOR_TESTS.map((pattern) => items.filter((item) => pattern.test(nameOf(item))));
  return matches.find((found) => found.length > 0) ?? [];
}

/** Undefined if the file is malformed. The installer will report that. */
function pyprojectIn(tree: Tree, folder: string): unknown {
  return tryParse(() => toml().parse(textAt(tree, join(folder, "pyproject.toml"))));
}
