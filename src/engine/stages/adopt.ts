import { agreedTier, tierReason } from "../analysis/verdict.js";
import { isInStrayFolder } from "../layouts/places.js";
import { moveFile, pathInTier } from "../planning/destinations.js";
import { isToBeDividedByTier } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";

/** Takes tests out of folders that are no tier. A mixed file goes to integration, unless it is about to be divided. */
export function adopt(planner: Planner): void {
  for (const file of planner.files()) {
    if (!isInStrayFolder(file) || isToBeDividedByTier(planner, file)) continue;
    const tier = agreedTier(file.tests);
    const reason = tier ? tierReason(file.tests) : "integration: the highest tier that its mixed tests need";
    moveFile(planner, "adopt", file, pathInTier(planner, file, file.tests, tier ?? "integration"), reason);
  }
}
