import type { Board } from "../planning/board.js";
import { isLeaving, pathInTier, waitingReason } from "../planning/destinations.js";
import { homeTier } from "../planning/places.js";
import { agreedTier, tierReason } from "../planning/verdict.js";
import { code } from "../words.js";

/** Takes the tests that a person has picked out of a file whose other tests are to stay. No other stage touches it. */
export function pick(board: Board): void {
  const { staying } = board.bounds;
  if (!staying) return;
  for (const file of board.layout.files) {
    const picked = () => board.at(file.path)?.tests.filter(({ test }) => !staying.has(test.id)) ?? [];
    const left = file.tests.filter(({ test }) => staying.has(test.id));
    const tier = agreedTier(picked());
    if (left.length === 0 || !tier || tier === homeTier(file)) continue;

    const to = pathInTier(board, file, picked(), tier);
    const torn = picked().filter(
      ({ test: { container } }) => container && left.some(({ test }) => test.container?.name === container.name),
    );
    const obstacle = isLeaving(board, to) ? waitingReason(to) : board.obstacle(file.path, picked(), to)?.reason;
    const refusal = obstacle ?? board.veto("flatten", torn);
    if (refusal) {
      board.holdBack(file.path, "relocate", refusal);
      continue;
    }
    const container = torn[0]?.test.container;
    if (container) board.flatten(file.path, torn, `the other methods of ${code(container.name)} stay`);
    board.move({ kind: "relocate", from: file.path, to, reason: tierReason(picked()) }, picked());
  }
}
