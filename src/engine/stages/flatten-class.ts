import { dividedClasses, divisionOf } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";
import { code } from "../words.js";

/** Turns methods that belong in different files into functions. If most methods stay together, they keep the class. */
export function flattenClass(planner: Planner): void {
  for (const file of planner.files()) {
    const division = file.tests.some(({ test }) => test.container) && divisionOf(planner, file);
    if (!division) continue;
    for (const groups of dividedClasses(file, division)) {
      const methods = groups.flat();
      const minority = groups.filter((group) => group.length * 2 <= methods.length).flat();
      const name = methods[0]?.test.container?.name ?? "";
      planner.flatten(file.path, minority, `the methods of ${code(name)} belong in different files`);
    }
  }
}
