import { homeTier, topicOf } from "../layouts/places.js";
import { moveFile, pathInTier } from "../planning/destinations.js";
import type { Planner } from "../planning/planner.js";

/** Lays integration and e2e flat. */
export function flattenLayout(planner: Planner): void {
  for (const file of planner.files()) {
    const tier = homeTier(file);
    if (!tier || tier === "unit" || topicOf(file).length === 0) continue;
    moveFile(planner, "flatten-layout", file, pathInTier(planner, file, file.tests, tier), `${tier} tests lie flat`);
  }
}
