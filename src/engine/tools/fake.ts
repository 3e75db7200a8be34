import { UserError } from "../errors.js";
import type { Language, Project, Suite } from "../model/language.js";
import type { FixOptions } from "../model/options.js";
import { pathOfTest } from "../model/suite.js";
import type { Scaffold, ScaffoldFile, TypeName } from "../model/toolbox.js";
import { compileParity } from "../proof/compile-parity.js";
import { readText } from "../tree/text.js";
import { blobOf, type Changes, changesBetween, type Tree, withChanges } from "../tree/tree.js";
import { code } from "../words.js";
import { findType } from "./find-type.js";

export interface FakeRequest {
  /** `Name`, `package.module.Name` or `path::Name`. */
  readonly symbol: string;
  /** The real implementation, named likewise. */
  readonly real?: string | undefined;
  /** Replaces a fake and its completeness test that are there already. */
  readonly force?: boolean | undefined;
}

export interface FakeReport {
  readonly schemaVersion: 1;
  readonly name: string;
  readonly contract: TypeName;
  readonly members: readonly string[];
  readonly files: readonly (Pick<ScaffoldFile, "path" | "role"> & { readonly status: Status })[];
  /** What is left for a person. */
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
  if (projects.length === 0) throw new UserError("There is no project here that uses pytest, Vitest or Jest.");
  const { project, suite, type: contract } = await findType(tree, projects, request.symbol);
  const real = request.real === undefined ? undefined : (await findType(tree, [project], request.real)).type;
  const scaffold = (await suite.toolbox()).fake(contract, real);

  const stranger = scaffold.files.find((file) => file.role === "support" && isStranger(tree, file));
  if (stranger) throw new UserError(`${code(stranger.path)} is needed for what the fakes share. Rename it.`);

  // What a person goes on to fill, or other fakes share, is never written twice.
  const fresh = scaffold.files.filter(
    ({ path, role }) => !tree.has(path) || role === "fake" || role === "completeness",
  );
  const drafted = withChanges(tree, new Map(fresh.map(({ path, text }) => [path, blobOf(text)])));
  const paths = fresh.map(({ path }) => path);
  const formatted = (await format?.(project, drafted, paths)) ?? drafted;
  const changes = new Map(
    [...changesBetween(tree, formatted)].filter(([path]) => !readsTheSame(tree, formatted, path)),
  );
  const taken = [...changes.keys()].find((path) => tree.has(path));
  if (taken && !request.force) throw new UserError(`${code(taken)} is there already. Pass \`--force\` to replace it.`);
  assertHarmless(project, suite, changes);

  const statusOf = (path: string): Status => (!changes.has(path) ? "kept" : tree.has(path) ? "replaced" : "added");
  const { name, members } = scaffold;
  const files = scaffold.files.map(({ path, role }) => ({ path, role, status: statusOf(path) }));
  const notes = [...scaffold.notes, ...uncollected(project.read(formatted), scaffold)];
  return { changes, report: { schemaVersion: 1, name, contract, members, files, notes } };
}

/** A shared module may have been formatted or added to, but it still has the error that every fake raises. */
function isStranger(tree: Tree, { path, text }: ScaffoldFile): boolean {
  const blob = tree.get(path);
  return !!blob && text !== "" && !readText(blob).text.includes("UnansweredCallError");
}

/** A checkout may have given the file other line ends. */
function readsTheSame(before: Tree, after: Tree, path: string): boolean {
  const [old, now] = [before.get(path), after.get(path)];
  return !!old && !!now && readText(old).text === readText(now).text;
}

/** An empty file makes its folder a package, which changes how the modules that are there already import each other. */
function assertHarmless(project: Project, before: Suite, changes: Changes): void {
  const markers = new Map([...changes].filter(([, blob]) => blob?.size === 0));
  if (markers.size === 0) return;
  const after = project.read(withChanges(before.tree, markers));
  const outcome = { before, after, ids: new Map(), movedFiles: new Map(), touched: new Set(markers.keys()) };
  const [affected] = compileParity(outcome).flatMap(({ tests }) => tests.map(pathOfTest));
  const [marker = ""] = markers.keys();
  if (affected)
    throw new UserError(`Adding ${code(marker)} would break an import in ${code(affected)}. Make that relative.`);
}

function uncollected(suite: Suite, { files }: Scaffold): string[] {
  return files
    .filter(({ role }) => role === "completeness" || role === "contract")
    .filter(({ path }) => !suite.files.some((file) => file.path === path))
    .map(({ path }) => `The runner does not collect ${code(path)}. Add its folder to the runner's settings.`);
}
