import { unique } from "../../engine/collections.js";
import { isSampleFolder, isTestFolder } from "../../engine/layouts/folder-kinds.js";
import type { ProjectOptions } from "../../engine/model/language.js";
import type { TestRunner } from "../../engine/model/runner.js";
import { ancestors, folderOf, isWithin, nameOf, segments } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { ProjectFiles } from "./resolve/files.js";
import type { PythonRunner } from "./runner.js";

const PACKAGING_FILES = new Set(["pyproject.toml", "setup.py", "setup.cfg"]);

/** Whether the path is inside a folder of samples or third-party code. Those are not sorted. */
export function isSample(path: string): boolean {
  return segments(path).some((name) => isSampleFolder(name, "python"));
}

/**
 * A project is a folder with a runner's settings, or a package outside all such folders. A project without settings
 * uses the first runner.
 */
export function findProjects(
  tree: Tree,
  runners: readonly PythonRunner[],
  allRunners: readonly TestRunner[],
  { evenUntested, layout }: Required<Omit<ProjectOptions, "store">>,
): { readonly runner: string; readonly files: ProjectFiles }[] {
  const runnerFor = (folder: string) => runners.find((runner) => runner.isConfigured(tree, folder));
  const isMarker = (name: string) =>
    PACKAGING_FILES.has(name) || runners.some((one) => one.settingsFileNames.has(name));
  const isTestData = (folder: string) =>
    isSample(folder) || segments(folderOf(folder)).some((name) => isTestFolder(name, "python"));

  const markers = [...tree.keys()].filter((path) => isMarker(nameOf(path)) && !isTestData(folderOf(path)));
  const configured = new Set(markers.map(folderOf).filter(runnerFor));
  const packaged = markers
    .filter((path) => PACKAGING_FILES.has(nameOf(path)) && !ancestors(path).some((folder) => configured.has(folder)))
    .map(folderOf);
  const roots = unique(["", ...configured, ...packaged]).sort();
  return roots.flatMap((root) => {
    const runner = runnerFor(root) ?? runners[0];
    if (!runner) return [];
    const nested = roots.filter((other) => other !== root && isWithin(other, root));
    const files = new ProjectFiles(tree, runner.readSettings(tree, root, allRunners), nested, layout);
    return files.paths.some((path) => evenUntested || files.isNamedAsTest(path)) ? { runner: runner.name, files } : [];
  });
}
