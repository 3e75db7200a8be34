import type { Board } from "../planning/board.js";
import { divisionOf, tornContainers } from "../planning/division.js";
import { code } from "../words.js";

/** Turns methods that belong in different files into functions. More than half that stay together remain a class. */
export function flatten(board: Board): void {
  for (const file of board.files()) {
    const division = file.tests.some(({ test }) => test.container) && divisionOf(board, file);
    if (!division) continue;
    for (const sides of tornContainers(file, division).values()) {
      const methods = sides.flat();
      const freed = sides.filter((side) => side.length * 2 <= methods.length).flat();
      const name = methods[0]?.test.container?.name ?? "";
      board.flatten(file.path, freed, `the methods of ${code(name)} belong in different files`);
    }
  }
}
