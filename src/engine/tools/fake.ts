import { UserError } from "../errors.js";
import type { Language, Project, Suite } from "../model/language.js";
import type { GeneratedFake, GeneratedFile, TypeName } from "../model/language-tools.js";
import type { FixOptions } from "../model/options.js";
import { pathOfTest } from "../model/suite.js";
import { compileParity } from "../proof/compile-parity.js";
import { readText } from "../tree/text.js";
import { blobOf, type Changes, changesBetween, type Tree, withChanges } from "../tree/tree.js";
import { code } from "../words.js";
import { findType } from "./find-type.js";

export interface FakeRequest {
  /** `Name`, `package.module.Name` or `path::Name`. */
  readonly symbol: string;
  /** The real implementation, in the same form. */
  readonly real?: string | undefined;
  /** Replaces a fake and its completeness test that already exist. */
  readonly force?: boolean | undefined;
}

export interface FakeReport {
  readonly schemaVersion: 1;
  readonly name: string;
  readonly contract: TypeName;
  readonly members: readonly string[];
  readonly files: readonly (Pick<GeneratedFile, "path" | "role"> & { readonly status: Status })[];
  /** What the user still has to do. */
  readonly notes: readonly string[];
}

type Status = "added" | "replaced" | "kept";

/** Writes a fake of an interface with its tests, in memory. */
export async function fake(
  tree: Tree,
  languages: readonly Language[],
  request: FakeRequest,
  { format }: Pick<FixOptions, "format"> = {},
): Promise<{ changes: Changes; report: FakeReport }> {
  const projects = (await Promise.all(languages.map((one) => one.projects(tree, { evenUntested: true })))).flat();
  if (projects.length === 0) throw new UserError("No project here uses a supported test runner.");
  const { project, suite, type: contract } = await findType(tree, projects, request.symbol);
  const real = request.real === undefined ? undefined : (await findType(tree, [project], request.real)).type;
  const scaffold = (await suite.toolbox()).fake(contract, real);

  const conflict = scaffold.files.find((file) => file.role === "support" && isUnrelatedFile(tree, file));
  if (conflict) {
    const cause = "already exists, but the fakes need that path for their shared code";
    throw new UserError(`${code(conflict.path)} ${cause}. Rename the file.`);
  }

  // Never overwrite a contract test, which the user fills in, or a module that other fakes share.
  const toWrite = scaffold.files.filter(
    ({ path, role }) => !tree.has(path) || role === "fake" || role === "completeness",
  );
  const drafted = withChanges(tree, new Map(toWrite.map(({ path, text }) => [path, blobOf(text)])));
  const paths = toWrite.map(({ path }) => path);
  const formatted = (await format?.(project, drafted, paths)) ?? drafted;
  const changes = new Map([...changesBetween(tree, formatted)].filter(([path]) => !hasSameText(tree, formatted, path)));
  const taken = [...changes.keys()].find((path) => tree.has(path));
  if (taken && !request.force) throw new UserError(`${code(taken)} already exists. Pass \`--force\` to replace it.`);
  assertImportsStillWork(project, suite, changes);

  const statusOf = (path: string): Status => (!changes.has(path) ? "kept" : tree.has(path) ? "replaced" : "added");
  const { name, members } = scaffold;
  const files = scaffold.files.map(({ path, role }) => ({ path, role, status: statusOf(path) }));
  const notes = [...scaffold.notes, ...notCollectedNotes(project.read(formatted), scaffold)];
  return { changes, report: { schemaVersion: 1, name, contract, members, files, notes } };
}

/** Our shared module may have been reformatted or extended, but it still defines the error that every fake raises. */
function isUnrelatedFile(tree: Tree, { path, text }: GeneratedFile): boolean {
  const blob = tree.get(path);
  return !!blob && text !== "" && !readText(blob).text.includes("UnansweredCallError");
}

/** A checkout may have given the file different line endings. */
function hasSameText(before: Tree, after: Tree, path: string): boolean {
  const [old, now] = [before.get(path), after.get(path)];
  return !!old && !!now && readText(old).text === readText(now).text;
}

/** An empty file makes its folder a package, which can change how existing modules import each other. */
function assertImportsStillWork(project: Project, before: Suite, changes: Changes): void {
  const markers = new Map([...changes].filter(([, blob]) => blob?.size === 0));
  if (markers.size === 0) return;
  const after = project.read(withChanges(before.tree, markers));
  const outcome = { before, after, ids: new Map(), movedFiles: new Map(), touched: new Set(markers.keys()) };
  const [affected] = compileParity(outcome).flatMap(({ tests }) => tests.map(pathOfTest));
  if (!affected) return;
  const [marker = ""] = markers.keys();
  throw new UserError(`Adding ${code(marker)} would break an import in ${code(affected)}. Make that import relative.`);
}

function notCollectedNotes(suite: Suite, { files }: GeneratedFake): string[] {
  return files
    .filter(({ role }) => role === "completeness" || role === "contract")
    .filter(({ path }) => !suite.files.some((file) => file.path === path))
    .map(({ path }) => `The runner does not collect ${code(path)}. Add its folder to the runner's settings.`);
}
