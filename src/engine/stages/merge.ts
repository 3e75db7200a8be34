import { moveFile } from "../planning/destinations.js";
import { misnamed } from "../planning/misnamed.js";
import type { Planner } from "../planning/planner.js";

/** Joins a file to the one that already has its name. */
export function merge(planner: Planner): void {
  for (const file of planner.files()) {
    const wish = misnamed(planner, file);
    if (wish && planner.at(wish.to)) moveFile(planner, "merge", file, wish.to, wish.reason);
  }
}
