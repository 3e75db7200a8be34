import type { Board } from "../planning/board.js";
import { divide, divisionOf } from "../planning/division.js";

/** Gives each subject that has earned one its file. */
export function split(board: Board): void {
  for (const file of board.files()) {
    const division = divisionOf(board, file);
    if (division?.by === "subject") divide(board, "split", file, division);
  }
}
