import { FactStore } from "../../engine/facts/store.js";
import type { Language } from "../../engine/model/language.js";
import { isWithin } from "../../engine/tree/paths.js";
import { findHomes } from "./homes.js";
import { isScript } from "./scripts.js";

/** A path that may hold tests under some setting. Without one, the parser need not be loaded to find out. */
const LIKE_A_TEST = /^(?!.*(^|\/)(vitest|jest)\.[^/]*$).*(test|spec|check|e2e|unit|integration)/i;

export const typescript: Language = {
  async projects(tree, options) {
    const homes = findHomes(tree);
    const candidates =
      homes.length > 0 ? [...tree.keys()].filter((path) => isScript(path) && LIKE_A_TEST.test(path)) : [];
    const tested = homes.filter(({ root }) => options?.evenUntested || candidates.some((path) => isWithin(path, root)));
    if (tested.length === 0) return [];
    const { openProject } = await import("./project.js");
    const store = options?.store ?? new FactStore(tree);
    return tested.map((home) => openProject(home, homes, store));
  },
};
