import { agreedTier } from "../analysis/verdict.js";
import { placeOf, topicFolders } from "../layouts/places.js";
import type { OpKind } from "../model/op.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import type { Tier } from "../model/tier.js";
import { nameOf } from "../tree/paths.js";
import { code } from "../words.js";
import { isNamedBySubject, isScenario, preferredName } from "./naming.js";
import type { Planner } from "./planner.js";

/**
 * Where some tests of this file go in a tier. If the file's name is taken there, tests that will be renamed anyway go
 * straight to their new name. If they cannot be merged into that file, their topic folder is added to the name.
 */
export function destinationOf(planner: Planner, file: PlannedFile, tests: readonly PlacedTest[], tier: Tier): string {
  const { layout, suite } = planner;
  const path = layout.pathInTier(placeOf(file, tests), tier, {
    suite,
    keepSubfolders: !planner.isOn("flatten-layout"),
  });
  if (tier === "unit" || !planner.at(path)) return path;
  const canRename = !isScenario(file) && planner.isOn("rename");
  const wanted = (canRename && preferredName({ path, tests }, suite)?.path) || path;
  if (!planner.at(wanted) || !planner.obstacle(file.path, tests, wanted)) return wanted;
  const alternatives = namesWithTopic(planner, file, path).map((name) =>
    layout.pathWithName(placeOf({ path, tests }), name),
  );
  return alternatives.find((other) => !suite.tree.has(other) && !planner.at(other)) ?? wanted;
}

/** Names that include the folders that the file leaves: `test_orders__api.py` for `orders/test_api.py`. */
function namesWithTopic({ suite, layout }: Planner, file: PlannedFile, path: string): string[] {
  const [prefix = "", suffix = ""] = suite.fileName(["0"], path).split("0");
  const name = nameOf(path);
  if (!name.startsWith(prefix) || !name.endsWith(suffix)) return [];
  const words = [
    ...topicFolders(placeOf(file), layout).map((folder) => folder.replace(/^tests?[-_]/, "")),
    name.slice(prefix.length, -suffix.length),
  ];
  return words.slice(1).map((_, index) => suite.fileName(words.slice(-index - 2), path));
}

/** Whether the file at `path` is about to move. Nothing is merged into such a file, because its name will be free. */
export function isLeaving(planner: Planner, path: string): boolean {
  const file = planner.at(path);
  if (!file || !planner.isMovable(file)) return false;
  const tier = agreedTier(file.tests);
  const wanted =
    tier && tier !== planner.tierOf(file)
      ? planner.isOn("relocate") && destinationOf(planner, file, file.tests, tier)
      : planner.isOn("rename") && isNamedBySubject(file, planner.layout) && preferredName(file, planner.suite)?.path;
  return !!wanted && !planner.obstacle(path, file.tests, wanted);
}

export function waitingReason(path: string): string {
  return `${code(path)} is taken by a file that belongs elsewhere. Move or rename that file first.`;
}

/** Moves the whole file. If the file at the destination is about to move away, it waits for a later pass. */
export function moveFile(planner: Planner, kind: OpKind, file: PlannedFile, to: string, reason: string): void {
  if (isLeaving(planner, to)) planner.holdBack(file.path, kind, waitingReason(to));
  else planner.move({ kind, from: file.path, to, reason }, file.tests);
}
