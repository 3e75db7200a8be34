import type { Board } from "../planning/board.js";
import { moveFile, pathInTier } from "../planning/destinations.js";
import { homeTier, topicOf } from "../planning/places.js";

/** Lays integration and e2e flat. */
export function flattenLayout(board: Board): void {
  for (const file of board.files()) {
    const tier = homeTier(file);
    if (!tier || tier === "unit" || topicOf(file).length === 0) continue;
    moveFile(board, "flatten-layout", file, pathInTier(board, file, file.tests, tier), `${tier} tests lie flat`);
  }
}
