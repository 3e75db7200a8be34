import { agreedTier, tierReason } from "../analysis/verdict.js";
import { destinationOf, isLeaving, waitingReason } from "../planning/destinations.js";
import type { Planner } from "../planning/planner.js";
import { code } from "../words.js";

/** For `fix-tests move`: moves the selected tests out of a file whose other tests stay. Other stages skip that file. */
export function moveSelected(planner: Planner): void {
  const { staying } = planner.limits;
  if (!staying) return;
  for (const file of planner.placement.files) {
    const picked = () => planner.testsAt(file.path).filter(({ test }) => !staying.has(test.id));
    const left = file.tests.filter(({ test }) => staying.has(test.id));
    const tier = agreedTier(picked());
    if (left.length === 0 || !tier || tier === planner.tierOf(file)) continue;

    const to = destinationOf(planner, file, picked(), tier);
    const leavingClass = picked().filter(
      ({ test: { container } }) => container && left.some(({ test }) => test.container?.name === container.name),
    );
    const obstacle = isLeaving(planner, to) ? waitingReason(to) : planner.obstacle(file.path, picked(), to)?.reason;
    const refusal = obstacle ?? planner.veto("flatten", leavingClass);
    if (refusal) {
      planner.holdBack(file.path, "relocate", refusal);
      continue;
    }
    const container = leavingClass[0]?.test.container;
    if (container) planner.flatten(file.path, leavingClass, `the other methods of ${code(container.name)} stay`);
    planner.move({ kind: "relocate", from: file.path, to, reason: tierReason(picked()) }, picked());
  }
}
