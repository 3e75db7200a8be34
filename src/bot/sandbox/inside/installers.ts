import type { Project } from "../../../engine/model/language.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { runnerNamed } from "../../../runners/all.js";
import type { Installer } from "../../../runners/runner.js";

export function installerFor(tree: Tree, project: Pick<Project, "root" | "runner">, hasUv: boolean): Installer {
  return runnerNamed(project.runner).installer(tree, project.root, { hasUv });
}
