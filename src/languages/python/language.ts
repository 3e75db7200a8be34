import { FactStore } from "../../engine/facts/store.js";
import { DEFAULT_LAYOUT } from "../../engine/layouts/choose.js";
import type { Language } from "../../engine/model/language.js";
import type { TestRunner } from "../../engine/model/runner.js";
import { projectOf } from "../../engine/suite.js";
import type { Tree } from "../../engine/tree/tree.js";
import { findProjects } from "./projects.js";
import type { PythonRunner } from "./runner.js";

export function pythonLanguage(allRunners: readonly TestRunner[]): Language {
  const runners = allRunners.filter((runner): runner is PythonRunner => runner.language === "python");
  return {
    runners,
    async projects(tree, { evenUntested = false, layout = DEFAULT_LAYOUT, store = new FactStore(tree) } = {}) {
      if (![...tree.keys()].some((path) => path.endsWith(".py"))) return [];
      const projects = findProjects(tree, runners, allRunners, { evenUntested, layout });
      if (projects.length === 0) return [];
      const { loadParser } = await import("./syntax/parser.js");
      const [{ readerOf }] = await Promise.all([import("./reader.js"), loadParser()]);
      return projects.map(({ runner, files }) => {
        const open = (current: Tree) => readerOf(files.in(current), store);
        return projectOf({ root: files.settings.root, runner }, allRunners, store, open, layout);
      });
    },
  };
}
