import { unique } from "../../engine/collections.js";
import type { FactStore } from "../../engine/facts/store.js";
import { isSampleFolder, isTestFolder } from "../../engine/layouts/folder-names.js";
import type { ProjectOptions } from "../../engine/model/language.js";
import type { TestRunner } from "../../engine/model/runner.js";
import { ancestors, folderOf, isWithin, nameOf, segments } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { Session } from "./discovery/session.js";
import { ProjectFiles } from "./resolve/files.js";
import { Program } from "./resolve/program.js";
import type { PythonRunner } from "./runner.js";

const PACKAGING_FILES = new Set(["pyproject.toml", "setup.py", "setup.cfg"]);

export interface PythonProject {
  readonly root: string;
  readonly runner: string;
  /** What the runner would find in a tree. Load the parser first. */
  session(tree: Tree, store: FactStore): Session;
}

/** Whether the path is inside a folder of samples or third-party code. Those are not sorted. */
export function isSample(path: string): boolean {
  return segments(path).some((name) => isSampleFolder(name, "python"));
}

/**
 * A project is a folder with a runner's settings, or a package outside all such folders. A project without settings
 * uses the first runner.
 */
export async function findProjects(
  tree: Tree,
  runners: readonly PythonRunner[],
  allRunners: readonly TestRunner[],
  { evenUntested, layout }: Required<Omit<ProjectOptions, "store">>,
): Promise<PythonProject[]> {
  const readers = await Promise.all(runners.map(async (one) => ({ ...one, ...(await one.loadSettingsReader()) })));
  const readerFor = (folder: string) => readers.find(({ isConfigured }) => isConfigured(tree, folder));
  const isMarker = (name: string) => PACKAGING_FILES.has(name) || readers.some(({ fileNames }) => fileNames.has(name));
  const isTestData = (folder: string) =>
    isSample(folder) || segments(folderOf(folder)).some((name) => isTestFolder(name, "python"));

  const markers = [...tree.keys()].filter((path) => isMarker(nameOf(path)) && !isTestData(folderOf(path)));
  const configured = new Set(markers.map(folderOf).filter(readerFor));
  const packaged = markers
    .filter((path) => PACKAGING_FILES.has(nameOf(path)) && !ancestors(path).some((folder) => configured.has(folder)))
    .map(folderOf);
  const roots = unique(["", ...configured, ...packaged]).sort();
  return roots.flatMap((root) => {
    const reader = readerFor(root) ?? readers[0];
    if (!reader) return [];
    const nested = roots.filter((other) => other !== root && isWithin(other, root));
    const files = new ProjectFiles(tree, reader.read(tree, root, allRunners), nested, layout);
    if (!files.paths.some((path) => evenUntested || files.isNamedAsTest(path))) return [];
    const session = (current: Tree, store: FactStore) => new Session(new Program(files.in(current)), store);
    return { root, runner: reader.name, session };
  });
}
