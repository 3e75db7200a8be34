import { memoize } from "../../engine/collections.js";
import type { Language, Suite } from "../../engine/model/language.js";
import { projectsOf } from "../../engine/projects.js";
import type { Tree } from "../../engine/tree/tree.js";
import { LANGUAGES } from "../../languages/all.js";

/** One job checks, counts and fixes the same tree. With these languages they share what any of them has read. */
export async function readOnce(tree: Tree): Promise<{ languages: Language[]; suites: Suite[] }> {
  const projects = (await projectsOf(tree, LANGUAGES)).map((project) => ({
    ...project,
    read: memoize((state: Tree) => project.read(state), new WeakMap()),
  }));
  return { languages: [{ projects: async () => projects }], suites: projects.map(({ read }) => read(tree)) };
}
