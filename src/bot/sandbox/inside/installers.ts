import { parse as parseToml } from "smol-toml";
import { valueAt } from "../../../config/formats.js";
import { unique } from "../../../engine/collections.js";
import type { Project } from "../../../engine/model/language.js";
import { ancestors, isWithin, join, relative } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import type { Tree } from "../../../engine/tree/tree.js";

export interface Installer {
  readonly folder: string;
  readonly commands: readonly (readonly string[])[];
}

/** The names that extras, dependency groups and requirement files have for what tests need, the narrowest first. */
const FOR_TESTS = [/^(tests?|testing)$/, /^(dev|develop|development)$/];

/** The commands that install what a project's tests need, from its lock file where it has one. */
export function installerFor(
  tree: Tree,
  { root, runner }: Pick<Project, "root" | "runner">,
  hasUv: boolean,
): Installer {
  const nearest = (name: string) => [root, ...ancestors(root)].find((folder) => tree.has(join(folder, name)));
  if (runner !== "pytest") {
    const [pnpm, npm] = [nearest("pnpm-lock.yaml"), nearest("package-lock.json")];
    if (pnpm !== undefined) return { folder: pnpm, commands: [["pnpm", "install", "--frozen-lockfile"]] };
    const folder = npm ?? nearest("package.json") ?? root;
    return { folder, commands: [["npm", npm === undefined ? "install" : "ci", "--no-audit", "--no-fund"]] };
  }

  const locked = hasUv ? nearest("uv.lock") : undefined;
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

/** requirements.txt, and the like of requirements-test.txt, dev_requirements.txt and requirements/tests.txt. */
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

function pyprojectIn(tree: Tree, folder: string): unknown {
  const blob = tree.get(join(folder, "pyproject.toml"));
  try {
    return blob && parseToml(readText(blob).text);
  } catch {
    // The installer reports what is wrong with it.
    return undefined;
  }
}
