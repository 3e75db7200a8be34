import { agreedTier, tierReason } from "../analysis/verdict.js";
import { homeTier, isInStrayFolder } from "../layouts/places.js";
import { higherTier } from "../model/tier.js";
import { moveFile, pathInTier } from "../planning/destinations.js";
import { divide, divisionOf, isToBeDividedByTier, wholeReason } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";

/** Moves a file to the tier that all its tests agree on. Following a majority instead would make the loop oscillate. */
export function relocate(planner: Planner): void {
  for (const file of planner.files()) {
    const home = homeTier(file);
    const division = isToBeDividedByTier(planner, file) && divisionOf(planner, file);
    if (division && (planner.isOn("adopt") || !isInStrayFolder(file))) divide(planner, "relocate", file, division);
    if (division || isInStrayFolder(file)) continue;

    const obstacle = wholeReason(planner, file);
    if (obstacle) planner.holdBack(file.path, "relocate", obstacle);

    // Asked to sort mixed files, one that cannot be divided and has no tier goes to the highest that it needs.
    const mustSettle = !home && planner.settings.mixed === "split";
    const highest = file.tests.map(({ verdict }) => verdict.tier).reduce(higherTier);
    const tier = agreedTier(file.tests) ?? (mustSettle ? highest : home);
    if (!tier || tier === home) continue;
    const reason = tierReason(file.tests.filter(({ verdict }) => verdict.tier === tier));
    moveFile(planner, "relocate", file, pathInTier(planner, file, file.tests, tier), reason);
  }
}
