import { memoize } from "../../../engine/collections.js";
import type { Language, Suite } from "../../../engine/model/language.js";
import type { Settings } from "../../../engine/model/settings.js";
import { projectsOf } from "../../../engine/projects.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { LANGUAGES } from "../../../languages/all.js";

export interface SharedSuites {
  /** These return `suites` instead of reading the tree again. */
  readonly languages: readonly Language[];
  readonly suites: readonly Suite[];
}

/** Reads the tree once for all of `check`, `stats` and `fix`. */
export async function readOnce(tree: Tree, settings: Settings): Promise<SharedSuites> {
  const projects = (await projectsOf(tree, LANGUAGES, settings)).map((project) => ({
    ...project,
    read: memoize((state: Tree) => project.read(state), new WeakMap()),
  }));
  return { languages: [{ projects: async () => projects }], suites: projects.map(({ read }) => read(tree)) };
}
