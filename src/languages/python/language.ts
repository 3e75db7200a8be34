import { FactStore } from "../../engine/facts/store.js";
import type { Language } from "../../engine/model/language.js";
import { projectOf } from "../../engine/suite.js";

export const python: Language = {
  async projects(tree, options) {
    if (![...tree.keys()].some((path) => path.endsWith(".py"))) return [];
    const { pythonProjects } = await import("./projects.js");
    const projects = pythonProjects(tree, options?.evenUntested);
    if (projects.length === 0) return [];
    const { loadParser } = await import("./syntax/parser.js");
    const [{ readerOf }] = await Promise.all([import("./reader.js"), loadParser()]);
    const store = options?.store ?? new FactStore(tree);
    return projects.map(({ root, session }) =>
      projectOf({ root, runner: "pytest" }, store, (current) => readerOf(session(current, store))),
    );
  },
};
