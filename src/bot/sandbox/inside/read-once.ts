import { memoize } from "../../../engine/collections.js";
import type { Language, Suite } from "../../../engine/model/language.js";
import { projectsOf } from "../../../engine/projects.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { LANGUAGES } from "../../../languages/all.js";

export interface Reading {
  /** They give the suites below, and do not read the tree again. */
  readonly languages: readonly Language[];
  readonly suites: readonly Suite[];
}

/** One job checks, counts and fixes the same tree. */
export async function readOnce(tree: Tree): Promise<Reading> {
  const projects = (await projectsOf(tree, LANGUAGES)).map((project) => ({
    ...project,
    read: memoize((state: Tree) => project.read(state), new WeakMap()),
  }));
  return { languages: [{ projects: async () => projects }], suites: projects.map(({ read }) => read(tree)) };
}
