import { readdirSync } from "node:fs";
import { join as joinOnDisk } from "node:path";
import { unique } from "../engine/collections.js";
import { ancestors, folderOf, join, nameOf } from "../engine/tree/paths.js";
import type { Changes } from "../engine/tree/tree.js";
import { entryAt } from "./disk.js";
import { GENERATED_NAMES, type JournalStep } from "./journal.js";
import type { Workspace } from "./read.js";

/**
 * The order is: remove files, remove emptied folders, add folders, add files. So a name is always freed before it is
 * reused, even on a case-insensitive file system.
 */
export function stepsFor({ root, tree }: Workspace, changes: Changes): JournalStep[] {
  const removed = [...changes.keys()].filter((path) => tree.has(path));
  const added = [...changes].flatMap(([path, blob]) => (blob ? [path] : []));
  const namesIn = (folder: string) =>
    entryAt(joinOnDisk(root, folder))?.isDirectory() ? readdirSync(joinOnDisk(root, folder)) : [];

  const needed = new Set(foldersOf(added));
  const gone = new Set(removed);
  for (const folder of foldersOf(removed).reverse()) {
    const isLeaving = (name: string) => GENERATED_NAMES.includes(name) || gone.has(join(folder, name));
    if (!needed.has(folder) && namesIn(folder).every(isLeaving)) gone.add(folder);
  }

  const created = new Set<string>();
  for (const folder of needed) {
    const parent = folderOf(folder);
    if (gone.has(folder) || created.has(parent) || !namesIn(parent).includes(nameOf(folder))) created.add(folder);
  }
  return [
    ...[...gone].map((path) => ({ action: "remove" as const, path })),
    ...[...created, ...added].map((path) => ({ action: "add" as const, path })),
  ];
}

/** Parents come before their subfolders. */
function foldersOf(paths: readonly string[]): string[] {
  return unique(paths.flatMap((path) => ancestors(path).slice(0, -1))).sort();
}
