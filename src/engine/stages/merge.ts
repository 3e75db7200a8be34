import type { Board } from "../planning/board.js";
import { moveFile } from "../planning/destinations.js";
import { misnamed } from "../planning/misnamed.js";

/** Joins a file to the one that already has its name. */
export function merge(board: Board): void {
  for (const file of board.files()) {
    const wish = misnamed(board, file);
    if (wish && board.at(wish.to)) moveFile(board, "merge", file, wish.to, wish.reason);
  }
}
