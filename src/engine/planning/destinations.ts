import type { PlacedTest, PlannedFile } from "../model/layout.js";
import type { OpKind } from "../model/op.js";
import type { Tier } from "../model/tier.js";
import { folderOf, join, nameOf } from "../tree/paths.js";
import { code } from "../words.js";
import type { Board } from "./board.js";
import { betterName, goesBySubject, isScenario } from "./naming.js";
import { homeTier, rootOf, topicOf } from "./places.js";
import { agreedTier } from "./verdict.js";

/**
 * Where tests of this file go in a tier. Unit files keep their subfolders, and the others lie flat.
 * If the name is taken there, tests that will be named by subject anyway go straight to that name.
 * Where they cannot be merged, their topic goes into the name.
 */
export function pathInTier(board: Board, file: PlannedFile, tests: readonly PlacedTest[], tier: Tier): string {
  const topic = tier === "unit" || !board.isOn("flatten-layout") ? topicOf(file) : [];
  const path = join(board.folderFor(rootOf(file), tier), ...topic, nameOf(file.path));
  if (tier === "unit" || !board.at(path)) return path;
  const wanted = (!isScenario(file) && board.isOn("rename") && betterName({ path, tests }, board.suite)?.path) || path;
  const cannotJoin = board.at(wanted) && board.obstacle(file.path, tests, wanted);
  return (
    (cannotJoin && namesWithTopic(board, file, path).find((name) => !board.suite.tree.has(name) && !board.at(name))) ||
    wanted
  );
}

/** `test_orders__api.py` for `orders/test_api.py`: the folders that a file leaves can tell it from its namesakes. */
function namesWithTopic({ suite }: Board, file: PlannedFile, path: string): string[] {
  const [prefix = "", suffix = ""] = suite.fileName(["0"], path).split("0");
  const name = nameOf(path);
  if (!name.startsWith(prefix) || !name.endsWith(suffix)) return [];
  const words = [
    ...topicOf(file).map((folder) => folder.replace(/^tests?[-_]/, "")),
    name.slice(prefix.length, -suffix.length),
  ];
  return words.slice(1).map((_, index) => join(folderOf(path), suite.fileName(words.slice(-index - 2), path)));
}

/** Whether the file at `path` is about to leave it. Nothing is merged into such a file: its name will be free. */
export function isLeaving(board: Board, path: string): boolean {
  const file = board.at(path);
  if (!file || !board.isMovable(file)) return false;
  const tier = agreedTier(file.tests);
  const wanted =
    tier && tier !== homeTier(file)
      ? board.isOn("relocate") && pathInTier(board, file, file.tests, tier)
      : board.isOn("rename") && goesBySubject(file) && betterName(file, board.suite)?.path;
  return !!wanted && !board.obstacle(path, file.tests, wanted);
}

export function waitingReason(path: string): string {
  return `${code(path)} is taken by a file that belongs elsewhere. Move or rename that file first.`;
}

/** Moves the whole file, once its destination's present holder has left. */
export function moveFile(board: Board, kind: OpKind, file: PlannedFile, to: string, reason: string): boolean {
  if (!isLeaving(board, to)) return board.move({ kind, from: file.path, to, reason }, file.tests);
  board.holdBack(file.path, kind, waitingReason(to));
  return false;
}
