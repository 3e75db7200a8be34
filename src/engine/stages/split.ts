import { divide, divisionOf } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";

/** Gives each subject with at least `minSplit` tests its own file. */
export function split(planner: Planner): void {
  for (const file of planner.files()) {
    const division = divisionOf(planner, file);
    if (division?.by === "subject") divide(planner, "split", file, division);
  }
}
