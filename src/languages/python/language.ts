import { FactStore } from "../../engine/facts/store.js";
import type { Language } from "../../engine/model/language.js";
import type { TestRunner } from "../../engine/model/runner.js";
import { projectOf } from "../../engine/suite.js";
import type { PythonRunner } from "./runner.js";

export function pythonLanguage(allRunners: readonly TestRunner[]): Language {
  const runners = allRunners.filter((runner): runner is PythonRunner => runner.language === "python");
  return {
    runners,
    async projects(tree, options) {
      if (![...tree.keys()].some((path) => path.endsWith(".py"))) return [];
      const { findProjects } = await import("./projects.js");
      const projects = await findProjects(tree, runners, allRunners, options);
      if (projects.length === 0) return [];
      const { loadParser } = await import("./syntax/parser.js");
      const [{ readerOf }] = await Promise.all([import("./reader.js"), loadParser()]);
      const store = options?.store ?? new FactStore(tree);
      return projects.map(({ root, runner, session }) =>
        projectOf({ root, runner }, allRunners, store, (current) => readerOf(session(current, store)), options?.layout),
      );
    },
  };
}
