import type { Board } from "../planning/board.js";
import { type Misnamed, misnamed } from "../planning/misnamed.js";

/**
 * Gives a file its name, if that is free. Of several that want one name the largest gets it, so that git sees the
 * rename; the next pass merges the others into it.
 */
export function rename(board: Board): void {
  let waiting: Misnamed[] = [...board.files()]
    .flatMap((file) => misnamed(board, file) ?? [])
    .sort((a, b) => b.file.tests.length - a.file.tests.length);
  // A rename can free the name that another file waits for.
  for (let before = Number.POSITIVE_INFINITY; waiting.length < before; ) {
    before = waiting.length;
    waiting = waiting.filter(({ file, to, reason }) => {
      if (board.at(to)) return true;
      board.move({ kind: "rename", from: file.path, to, reason }, file.tests);
      return false;
    });
  }
}
