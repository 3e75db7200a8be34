import { agreedTier, tierReason } from "../analysis/verdict.js";
import { isInUnsortedFolder } from "../layouts/places.js";
import { higherTier } from "../model/tier.js";
import { destinationOf, moveFile } from "../planning/destinations.js";
import { cannotDivideReason, divide, divisionOf, isToBeDividedByTier } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";

/** Moves a file to the tier that all its tests agree on. Following a majority instead would make the loop oscillate. */
export function relocate(planner: Planner): void {
  for (const file of planner.files()) {
    const current = planner.tierOf(file);
    const division = isToBeDividedByTier(planner, file) && divisionOf(planner, file);
    if (division && (planner.isOn("adopt") || !isInUnsortedFolder(planner.layout, file)))
      divide(planner, "relocate", file, division);
    if (division || isInUnsortedFolder(planner.layout, file)) continue;

    const obstacle = cannotDivideReason(planner, file);
    if (obstacle) planner.holdBack(file.path, "relocate", obstacle);

    // With `mixed: split`, an unsorted file that cannot be divided goes to the highest tier that its tests need.
    const needsTier = !current && planner.settings.mixed === "split";
    const highest = file.tests.map(({ verdict }) => verdict.tier).reduce(higherTier);
    const tier = agreedTier(file.tests) ?? (needsTier ? highest : current);
    if (!tier || tier === current) continue;
    const reason = tierReason(file.tests.filter(({ verdict }) => verdict.tier === tier));
    moveFile(planner, "relocate", file, destinationOf(planner, file, file.tests, tier), reason);
  }
}
