import { UserError } from "../errors.js";
import type { Language, Project, Suite } from "../model/language.js";
import type { FixOptions } from "../model/options.js";
import type { Scaffold, ScaffoldFile, TypeName } from "../model/toolbox.js";
import { projectsOf, requireTests } from "../projects.js";
import { parity } from "../proof/parity.js";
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

/** Writes a fake of an interface with its tests, in memory. No test that is there changes its meaning by that. */
export async function fake(
  tree: Tree,
  languages: readonly Language[],
  request: FakeRequest,
  { format }: Pick<FixOptions, "format"> = {},
): Promise<{ changes: Changes; report: FakeReport }> {
  const projects = await projectsOf(tree, languages);
  if (projects.length === 0) requireTests([]);
  const { project, suite, type: contract } = await findType(tree, projects, request.symbol);
  const real = request.real === undefined ? undefined : (await findType(tree, [project], request.real)).type;
  const scaffold = (await suite.toolbox()).fake(contract, real);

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
  assertHarmless(project, suite, new Map([...changes].filter(([path]) => !tree.has(path))));

  const statusOf = (path: string): Status => (!changes.has(path) ? "kept" : tree.has(path) ? "replaced" : "added");
  const { name, members } = scaffold;
  const files = scaffold.files.map(({ path, role }) => ({ path, role, status: statusOf(path) }));
  const notes = [...scaffold.notes, ...uncollected(project.read(formatted), scaffold)];
  return { changes, report: { schemaVersion: 1, name, contract, members, files, notes } };
}

/** A checkout may have given the file other line ends. */
function readsTheSame(before: Tree, after: Tree, path: string): boolean {
  const [old, now] = [before.get(path), after.get(path)];
  return !!old && !!now && readText(old).text === readText(now).text;
}

/** A new package can hide a module of the same name, or change how its neighbours are imported. */
function assertHarmless(project: Project, before: Suite, added: Changes): void {
  const after = project.read(withChanges(before.tree, added));
  const outcome = { before, after, ids: new Map(), carried: new Map(), touched: new Set(added.keys()) };
  const [affected] = parity(outcome).flatMap(({ tests }) => tests);
  if (affected) {
    throw new UserError(
      `The new files would change what ${code(affected)} means. Rename what is called \`fakes\` now.`,
    );
  }
}

function uncollected(suite: Suite, { files }: Scaffold): string[] {
  return files
    .filter(({ role }) => role === "completeness" || role === "contract")
    .filter(({ path }) => !suite.files.some((file) => file.path === path))
    .map(({ path }) => `The runner does not collect ${code(path)}. Add its folder to the runner's settings.`);
}
