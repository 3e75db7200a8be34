import { higherTier } from "../model/tier.js";
import type { Board } from "../planning/board.js";
import { moveFile, pathInTier } from "../planning/destinations.js";
import { divide, divisionOf, isToBeDividedByTier, wholeReason } from "../planning/division.js";
import { homeTier, isInStrayFolder } from "../planning/places.js";
import { agreedTier, tierReason } from "../planning/verdict.js";

/** Moves a file to the tier that all its tests agree on. Following a majority instead would make the loop oscillate. */
export function relocate(board: Board): void {
  for (const file of board.files()) {
    const home = homeTier(file);
    const division = isToBeDividedByTier(board, file) && divisionOf(board, file);
    if (division && (board.isOn("adopt") || !isInStrayFolder(file))) divide(board, "relocate", file, division);
    if (division || isInStrayFolder(file)) continue;

    const obstacle = wholeReason(board, file);
    if (obstacle) board.holdBack(file.path, "relocate", obstacle);

    // Asked to sort mixed files, one that cannot be divided and has no tier goes to the highest that it needs.
    const mustSettle = !home && board.settings.mixed === "split";
    const highest = file.tests.map(({ verdict }) => verdict.tier).reduce(higherTier);
    const tier = agreedTier(file.tests) ?? (mustSettle ? highest : home);
    if (!tier || tier === home) continue;
    const reason = tierReason(file.tests.filter(({ verdict }) => verdict.tier === tier));
    moveFile(board, "relocate", file, pathInTier(board, file, file.tests, tier), reason);
  }
}
