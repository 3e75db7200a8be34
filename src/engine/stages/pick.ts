import { agreedTier, tierReason } from "../analysis/verdict.js";
import { homeTier } from "../layouts/places.js";
import { isLeaving, pathInTier, waitingReason } from "../planning/destinations.js";
import type { Planner } from "../planning/planner.js";
import { code } from "../words.js";

/** Takes the tests that a person has picked out of a file whose other tests are to stay. No other stage touches it. */
export function pick(planner: Planner): void {
  const { staying } = planner.bounds;
  if (!staying) return;
  for (const file of planner.placement.files) {
    const picked = () => planner.at(file.path)?.tests.filter(({ test }) => !staying.has(test.id)) ?? [];
    const left = file.tests.filter(({ test }) => staying.has(test.id));
    const tier = agreedTier(picked());
    if (left.length === 0 || !tier || tier === homeTier(file)) continue;

    const to = pathInTier(planner, file, picked(), tier);
    const torn = picked().filter(
      ({ test: { container } }) => container && left.some(({ test }) => test.container?.name === container.name),
    );
    const obstacle = isLeaving(planner, to) ? waitingReason(to) : planner.obstacle(file.path, picked(), to)?.reason;
    const refusal = obstacle ?? planner.veto("flatten", torn);
    if (refusal) {
      planner.holdBack(file.path, "relocate", refusal);
      continue;
    }
    const container = torn[0]?.test.container;
    if (container) planner.flatten(file.path, torn, `the other methods of ${code(container.name)} stay`);
    planner.move({ kind: "relocate", from: file.path, to, reason: tierReason(picked()) }, picked());
  }
}
