import { moveFile } from "../planning/destinations.js";
import type { Planner } from "../planning/planner.js";
import { pendingRename } from "../planning/renaming.js";

/** Merges a file into the file that already has the name it should get. */
export function merge(planner: Planner): void {
  for (const file of planner.files()) {
    const pending = pendingRename(planner, file);
    if (pending && planner.at(pending.to)) moveFile(planner, "merge", file, pending.to, pending.reason);
  }
}
