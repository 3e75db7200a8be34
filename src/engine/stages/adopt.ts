import { agreedTier, tierReason } from "../analysis/verdict.js";
import { isInUnsortedFolder } from "../layouts/places.js";
import { destinationOf, moveFile } from "../planning/destinations.js";
import { isToBeDividedByTier } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";

/** Moves files out of subfolders that are not a tier. A mixed file goes to integration, unless it is about to be divided. */
export function adopt(planner: Planner): void {
  for (const file of planner.files()) {
    if (!isInUnsortedFolder(planner.layout, file) || isToBeDividedByTier(planner, file)) continue;
    const tier = agreedTier(file.tests);
    const reason = tier ? tierReason(file.tests) : "integration: the highest tier that its mixed tests need";
    moveFile(planner, "adopt", file, destinationOf(planner, file, file.tests, tier ?? "integration"), reason);
  }
}
