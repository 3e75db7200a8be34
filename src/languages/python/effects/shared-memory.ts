import type { ProjectFiles } from "../resolve/files.js";
import { Memory } from "./interpreter/machine.js";

const byProject = new WeakMap<object, { readonly production: readonly unknown[]; readonly memory: Memory }>();

/** The interpreter's results for production code, which serve all trees of a run that have the same. */
export function sharedMemory(files: ProjectFiles): Memory {
  const production = files.paths.flatMap((path) => (files.isTestSide(path) ? [] : [path, files.tree.get(path)]));
  const known = byProject.get(files.settings);
  const isSame =
    known?.production.length === production.length && known.production.every((part, at) => part === production[at]);
  const memory = isSame ? known.memory : new Memory();
  byProject.set(files.settings, { production, memory });
  return memory;
}
