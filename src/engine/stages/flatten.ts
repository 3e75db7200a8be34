import { divisionOf, tornContainers } from "../planning/division.js";
import type { Planner } from "../planning/planner.js";
import { code } from "../words.js";

/** Turns methods that belong in different files into functions. More than half that stay together remain a class. */
export function flatten(planner: Planner): void {
  for (const file of planner.files()) {
    const division = file.tests.some(({ test }) => test.container) && divisionOf(planner, file);
    if (!division) continue;
    for (const sides of tornContainers(file, division).values()) {
      const methods = sides.flat();
      const freed = sides.filter((side) => side.length * 2 <= methods.length).flat();
      const name = methods[0]?.test.container?.name ?? "";
      planner.flatten(file.path, freed, `the methods of ${code(name)} belong in different files`);
    }
  }
}
