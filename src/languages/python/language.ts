import type { Language } from "../../engine/model/language.js";

export const python: Language = {
  async projects(tree, options) {
    if (![...tree.keys()].some((path) => path.endsWith(".py"))) return [];
    const { pythonProjects } = await import("./projects.js");
    const projects = pythonProjects(tree, options?.evenUntested);
    if (projects.length === 0) return [];
    const { loadParser } = await import("./syntax/parser.js");
    const [{ suiteOf }] = await Promise.all([import("./suite.js"), loadParser()]);
    return projects.map(({ root, session }) => ({
      root,
      runner: "pytest",
      read: (current) => suiteOf(session(current)),
      actsOnAll: (text) => text.includes("pytest_plugins"),
    }));
  },
};
