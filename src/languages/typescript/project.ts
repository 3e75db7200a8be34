import type { FactStore } from "../../engine/facts/store.js";
import type { Project } from "../../engine/model/language.js";
import { projectOf } from "../../engine/suite.js";
import { contextOf } from "./context.js";
import type { Home } from "./homes.js";
import { readerOf } from "./reader.js";

export function openProject(home: Home, homes: readonly Home[], store: FactStore): Project {
  return projectOf(home, store, (tree) => readerOf(contextOf(tree, home, homes)));
}
