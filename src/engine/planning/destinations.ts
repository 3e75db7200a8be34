import { agreedTier } from "../analysis/verdict.js";
import { homeTier, rootOf, topicOf } from "../layouts/places.js";
import type { OpKind } from "../model/op.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import type { Tier } from "../model/tier.js";
import { folderOf, join, nameOf } from "../tree/paths.js";
import { code } from "../words.js";
import { betterName, goesBySubject, isScenario } from "./naming.js";
import type { Planner } from "./planner.js";

/**
 * Where tests of this file go in a tier. Unit files keep their subfolders, and the others lie flat.
 * If the name is taken there, tests that will be named by subject anyway go straight to that name.
 * Where they cannot be merged, their topic goes into the name.
 */
export function pathInTier(planner: Planner, file: PlannedFile, tests: readonly PlacedTest[], tier: Tier): string {
  const topic = tier === "unit" || !planner.isOn("flatten-layout") ? topicOf(file) : [];
  const path = join(planner.folderFor(rootOf(file), tier), ...topic, nameOf(file.path));
  if (tier === "unit" || !planner.at(path)) return path;
  const wanted =
    (!isScenario(file) && planner.isOn("rename") && betterName({ path, tests }, planner.suite)?.path) || path;
  const cannotJoin = planner.at(wanted) && planner.obstacle(file.path, tests, wanted);
  return (
    (cannotJoin &&
      namesWithTopic(planner, file, path).find((name) => !planner.suite.tree.has(name) && !planner.at(name))) ||
    wanted
  );
}

/** `test_orders__api.py` for `orders/test_api.py`: the folders that a file leaves can tell it from its namesakes. */
function namesWithTopic({ suite }: Planner, file: PlannedFile, path: string): string[] {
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
export function isLeaving(planner: Planner, path: string): boolean {
  const file = planner.at(path);
  if (!file || !planner.isMovable(file)) return false;
  const tier = agreedTier(file.tests);
  const wanted =
    tier && tier !== homeTier(file)
      ? planner.isOn("relocate") && pathInTier(planner, file, file.tests, tier)
      : planner.isOn("rename") && goesBySubject(file) && betterName(file, planner.suite)?.path;
  return !!wanted && !planner.obstacle(path, file.tests, wanted);
}

export function waitingReason(path: string): string {
  return `${code(path)} is taken by a file that belongs elsewhere. Move or rename that file first.`;
}

/** Moves the whole file, once its destination's present holder has left. */
export function moveFile(planner: Planner, kind: OpKind, file: PlannedFile, to: string, reason: string): boolean {
  if (!isLeaving(planner, to)) return planner.move({ kind, from: file.path, to, reason }, file.tests);
  planner.holdBack(file.path, kind, waitingReason(to));
  return false;
}
