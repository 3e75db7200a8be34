import { type Misnamed, misnamed } from "../planning/misnamed.js";
import type { Planner } from "../planning/planner.js";

/**
 * Gives a file its name, if that is free. Of several that want one name the largest gets it, so that git sees the
 * rename; the next pass merges the others into it.
 */
export function rename(planner: Planner): void {
  let waiting: Misnamed[] = [...planner.files()]
    .flatMap((file) => misnamed(planner, file) ?? [])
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
  for (const circle of circlesIn(waiting)) {
    planner.rotate(circle.map(({ file, to, reason }) => ({ kind: "rename", from: file.path, to, reason })));
  }
}

/** Files that each wait for the next one's name. */
function circlesIn(waiting: readonly Misnamed[]): Misnamed[][] {
  const unseen = new Map(waiting.map((wish) => [wish.file.path, wish]));
  return waiting.flatMap(({ file }) => {
    const chain: Misnamed[] = [];
    for (let wish = unseen.get(file.path); wish; wish = unseen.get(wish.to)) {
      unseen.delete(wish.file.path);
      chain.push(wish);
    }
    const start = chain.findIndex((wish) => wish.file.path === chain.at(-1)?.to);
    return start < 0 ? [] : [chain.slice(start)];
  });
}
