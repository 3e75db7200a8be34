import type { Project } from "../../engine/model/language.js";
import { contextOf } from "./context.js";
import type { Home } from "./homes.js";
import { suiteOf } from "./suite.js";

export function openProject(home: Home, homes: readonly Home[]): Project {
  return { ...home, read: (tree) => suiteOf(contextOf(tree, home, homes)) };
}
