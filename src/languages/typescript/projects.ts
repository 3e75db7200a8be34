import { compareText, unique } from "../../engine/collections.js";
import { isSampleFolder } from "../../engine/layouts/folder-kinds.js";
import { recordOf } from "../../engine/parsers.js";
import { runnerCommandsInText } from "../../engine/references/scripts/runner-commands.js";
import { folderOf, isWithin, nameOf, segments } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { manifestIn, scriptsOf } from "./manifest.js";
import type { NodeRunner } from "./runner.js";

/** A folder from which a runner is started. */
export interface NodeProject {
  readonly root: string;
  readonly runner: string;
}

/** Whether the folder is inside a folder of samples or third-party code. Those are not sorted. */
export function isSample(folder: string): boolean {
  return segments(folder).some((name) => isSampleFolder(name, "javascript"));
}

/** A package that only depends on a runner belongs to the enclosing project, if there is one. */
export function findProjects(tree: Tree, runners: readonly NodeRunner[]): NodeProject[] {
  const isMarker = (name: string) => name === "package.json" || runners.some(({ configFile }) => configFile.test(name));
  const markers = [...tree.keys()].filter((path) => isMarker(nameOf(path)));
  const folders = unique(markers.map(folderOf)).filter((folder) => !isSample(folder));
  const startedBy = (scripts: readonly unknown[]) => {
    const commands = scripts.flatMap((script) => runnerCommandsInText(String(script), runners));
    return runners.find((runner) => commands.some((command) => command.runner === runner));
  };
  const projects: NodeProject[] = [];
  for (const root of folders.sort(compareText)) {
    const manifest = manifestIn(tree, root);
    const isNested = projects.some((project) => isWithin(root, project.root));
    if (isNested && !manifest) continue;
    const names = markers.filter((path) => folderOf(path) === root).map(nameOf);
    const dependencies = { ...recordOf(manifest?.dependencies), ...recordOf(manifest?.devDependencies) };
    const runner =
      startedBy([recordOf(manifest?.scripts).test]) ??
      runners.find(({ configFile }) => names.some((name) => configFile.test(name))) ??
      runners.find(({ manifestKey }) => manifestKey && manifest?.[manifestKey]) ??
      startedBy(scriptsOf(manifest)) ??
      (isNested ? undefined : runners.find(({ name }) => name in dependencies));
    if (runner) projects.push({ root, runner: runner.name });
  }
  return projects;
}
