import type { Planner } from "../planning/planner.js";
import { type PendingRename, pendingRename } from "../planning/renaming.js";

/**
 * Renames files whose new name is free. If several files need the same name, the largest gets it, so that git detects
 * the rename. The next pass merges the others into it.
 */
export function rename(planner: Planner): void {
  let waiting: PendingRename[] = [...planner.files()]
    .flatMap((file) => pendingRename(planner, file) ?? [])
    .sort((a, b) => b.file.tests.length - a.file.tests.length);
  // A rename can free the name that another file waits for.
  for (let before = Number.POSITIVE_INFINITY; waiting.length < before; ) {
    before = waiting.length;
    waiting = waiting.filter(({ file, to, reason }) => {
      if (planner.at(to)) return true;
      planner.move({ kind: "rename", from: file.path, to, reason }, file.tests);
      return false;
    });
  }
  for (const cycle of cyclesIn(waiting)) {
    planner.rotate(cycle.map(({ file, to, reason }) => ({ kind: "rename", from: file.path, to, reason })));
  }
}

/** Cycles of files in which each needs the name of the next. */
function cyclesIn(waiting: readonly PendingRename[]): PendingRename[][] {
  const unseen = new Map(waiting.map((pending) => [pending.file.path, pending]));
  return waiting.flatMap(({ file }) => {
    const chain: PendingRename[] = [];
    for (let pending = unseen.get(file.path); pending; pending = unseen.get(pending.to)) {
      unseen.delete(pending.file.path);
      chain.push(pending);
    }
    const start = chain.findIndex((pending) => pending.file.path === chain.at(-1)?.to);
    return start < 0 ? [] : [chain.slice(start)];
  });
}
