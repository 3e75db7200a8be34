import picomatch from "picomatch";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import type { TestFile } from "../model/suite.js";
import type { Tier } from "../model/tier.js";
import { ancestors, folderOf, isWithin, relative, segments } from "../tree/paths.js";
import { isTestDataFolder, isUntieredFolder } from "./folder-kinds.js";
import type { Layout, TestPlace } from "./layout.js";

/** The place of a planned file, for all its tests or some of them. */
export function placeOf(file: PlannedFile, tests = file.tests): TestPlace {
  const origin = file.tests[0]?.origin;
  return {
    path: file.path,
    root: origin?.root ?? "",
    colocated: origin?.path === file.path && origin.colocated,
    tests: tests.map(({ test }) => test),
  };
}

/** The tier that a planned file is in, or one of its tests. The verdict says which tier it should be in. */
export function currentTier(layout: Layout, file: PlannedFile, test?: PlacedTest): Tier | undefined {
  return layout.tierOf(placeOf(file, test && [test]));
}

/** The folders between the test root and the file. Empty for a file outside the root. */
export function foldersBelowRoot({ path, root }: TestPlace): string[] {
  return isWithin(path, root) ? segments(relative(root, folderOf(path))) : [];
}

/** Like `foldersBelowRoot`, but also for a file in a folder next to the root, such as `integration_tests/`. */
export function foldersFromRoot({ path, root, colocated }: TestPlace): string[] {
  return colocated ? [] : segments(relative(root, folderOf(path))).filter((folder) => folder !== "..");
}

/** The folders that say what the file is about, not which tier it is in. */
export function topicFolders(place: TestPlace, layout: Layout): string[] {
  const folders = foldersBelowRoot(place);
  const tierIndex = folders.findIndex(layout.intendedTierOfFolder);
  return folders.filter((_, index) => index !== tierIndex);
}

/** Whether the file is in a subfolder of the test root, but in no tier. */
export function isInUnsortedFolder(layout: Layout, file: PlannedFile): boolean {
  const place = placeOf(file);
  return layout.tierOf(place) === undefined && foldersBelowRoot(place).length > 0;
}

/** Whether the file only looks like a test file: it is input for other tests, or for a type checker. */
export function isDataFile(file: TestFile): boolean {
  return foldersFromRoot(file).some((folder) => isTestDataFolder(folder, "among-tests"));
}

/** Matches the files that are never moved: those in data and support folders, and those that `keep` lists. */
export function keptBy(keep: readonly string[]): (file: TestFile) => boolean {
  const patterns = keep.map((entry) => entry.replace(/^\.?\/|\/$/g, ""));
  const matches = picomatch(patterns, { dot: true });
  return (file) => {
    const folders = foldersFromRoot(file);
    if (isDataFile(file) || folders.some(isUntieredFolder)) return true;
    if (patterns.length === 0) return false;
    const paths = [file.path, ...ancestors(file.path)];
    const candidates = [...folders, ...paths, ...paths.map((path) => relative(file.root, path))];
    return candidates.some((name) => name && matches(name));
  };
}
