import type { Board } from "../planning/board.js";
import { moveFile, pathInTier } from "../planning/destinations.js";
import { isToBeDividedByTier } from "../planning/division.js";
import { isInStrayFolder } from "../planning/places.js";
import { agreedTier, tierReason } from "../planning/verdict.js";

/** Takes tests out of folders that are no tier. A mixed file goes to integration, unless it is about to be divided. */
export function adopt(board: Board): void {
  for (const file of board.files()) {
    if (!isInStrayFolder(file) || isToBeDividedByTier(board, file)) continue;
    const tier = agreedTier(file.tests);
    const reason = tier ? tierReason(file.tests) : "integration: the highest tier that its mixed tests need";
    moveFile(board, "adopt", file, pathInTier(board, file, file.tests, tier ?? "integration"), reason);
  }
}
