import { FactStore } from "../../engine/facts/store.js";
import { DEFAULT_LAYOUT } from "../../engine/layouts/choose.js";
import type { Layout } from "../../engine/layouts/layout.js";
import type { Language } from "../../engine/model/language.js";
import type { TestRunner } from "../../engine/model/runner.js";
import { projectOf } from "../../engine/suite.js";
import { isWithin, nameOf, segments } from "../../engine/tree/paths.js";
import { findProjects } from "./projects.js";
import type { NodeRunner } from "./runner.js";
import { isScript } from "./scripts.js";
import { registerTestApi } from "./test-api.js";

export function typescriptLanguage(allRunners: readonly TestRunner[]): Language {
  const runners = allRunners.filter((runner): runner is NodeRunner => runner.language === "typescript");
  for (const { api } of runners) registerTestApi(api);
  return {
    runners,
    async projects(tree, { evenUntested, layout = DEFAULT_LAYOUT, store = new FactStore(tree) } = {}) {
      const projects = findProjects(tree, runners);
      const candidates = projects.length > 0 ? [...tree.keys()].filter((path) => mayBeTest(path, runners, layout)) : [];
      const tested = projects.filter(({ root }) => evenUntested || candidates.some((path) => isWithin(path, root)));
      if (tested.length === 0) return [];
      const [{ contextOf }, { readerOf }] = await Promise.all([import("./context.js"), import("./reader.js")]);
      const loaded = await Promise.all(
        runners.map(async (runner) => ({ ...runner, readConfigs: await runner.loadConfigReader() })),
      );
      const repository = { projects, runners: loaded, layout };
      return tested.map((project) =>
        projectOf(project, allRunners, store, (current) => readerOf(contextOf(current, project, repository)), layout),
      );
    },
  };
}

/** Whether some settings could make the file a test. If no file could be one, the compiler is not loaded. */
function mayBeTest(path: string, runners: readonly NodeRunner[], layout: Layout): boolean {
  if (!isScript(path) || runners.some(({ name }) => nameOf(path).startsWith(`${name}.`))) return false;
  return /test|spec|check|e2e|unit|integration/i.test(path) || segments(path).some(layout.intendedTierOfFolder);
}
