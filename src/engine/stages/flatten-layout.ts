import { placeOf } from "../layouts/places.js";
import { destinationOf, moveFile } from "../planning/destinations.js";
import type { Planner } from "../planning/planner.js";

/** Moves files that are in a tier out of subfolders that the layout does not allow. */
export function flattenLayout(planner: Planner): void {
  for (const file of planner.files()) {
    const tier = planner.tierOf(file);
    const problem = planner.layout.subfolderProblem(placeOf(file));
    if (!tier || !problem) continue;
    moveFile(planner, "flatten-layout", file, destinationOf(planner, file, file.tests, tier), problem);
  }
}
