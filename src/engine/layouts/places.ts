import picomatch from "picomatch";
import type { PlannedFile } from "../model/placement.js";
import type { TestFile } from "../model/suite.js";
import { isTier, type Tier } from "../model/tier.js";
import { ancestors, folderOf, isWithin, relative, segments } from "../tree/paths.js";
import { isSupportFolder, isTestDataFolder } from "./folder-names.js";

/** Folder names by which authors mean a tier, once an affix such as `_tests` is taken off. */
const TIER_WORDS: ReadonlyMap<string, Tier> = new Map([
  ["unit", "unit"],
  ["integration", "integration"],
  ["functional", "integration"],
  ["e2e", "e2e"],
  ["endtoend", "e2e"],
]);

export function tierMeantBy(folder: string): Tier | undefined {
  return TIER_WORDS.get(folder.toLowerCase().replace(/^tests?[-_]|[-_]?tests?$|[-_]/g, ""));
}

/** The folders between the tests' root and the file. */
function foldersOf(path: string, root: string): string[] {
  return isWithin(path, root) ? segments(relative(root, folderOf(path))) : [];
}

/** The same, or for a file outside the root, as in `integration_tests/`, the folders that lead away from it. */
function foldersAround({ path, root, colocated }: TestFile): string[] {
  return colocated ? [] : segments(relative(root, folderOf(path))).filter((folder) => folder !== "..");
}

export function rootOf(file: PlannedFile): string {
  return file.tests[0]?.origin.root ?? "";
}

/** The tier in whose folder the file lies. */
export function folderTier(path: string, root: string): Tier | undefined {
  const folder = foldersOf(path, root)[0]?.toLowerCase();
  return isTier(folder) ? folder : undefined;
}

/** The tier for which the file's place counts: a test beside its source is a unit test in its place. */
export function homeTier(file: PlannedFile): Tier | undefined {
  const origin = file.tests[0]?.origin;
  return origin?.colocated && origin.path === file.path ? "unit" : folderTier(file.path, rootOf(file));
}

/** The tier that the authors meant by where they put the file, as with `functional/`, or by its name. */
export function meantTier(file: TestFile): Tier | undefined {
  return foldersAround(file).map(tierMeantBy).find(isTier) ?? file.namedTier;
}

/** The folders that say what the file is about, rather than which tier it is in. */
export function topicOf(file: PlannedFile): string[] {
  const folders = foldersOf(file.path, rootOf(file));
  const tier = folders.findIndex(tierMeantBy);
  return folders.filter((_, index) => index !== tier);
}

/** Whether the file lies below the tests' root in a folder that is no tier. */
export function isInStrayFolder(file: PlannedFile): boolean {
  return homeTier(file) === undefined && foldersOf(file.path, rootOf(file)).length > 0;
}

/** Whether the file only looks like tests: it is a sample for other tests, or is there for a type checker. */
export function holdsData(file: TestFile): boolean {
  return foldersAround(file).some((folder) => isTestDataFolder(folder, "among-tests"));
}

/** A test for files that stay as they are: those in data and support folders, and what `keep` lists. */
export function keptBy(keep: readonly string[]): (file: TestFile) => boolean {
  const patterns = keep.map((entry) => entry.replace(/^\.?\/|\/$/g, ""));
  const matches = patterns.length > 0 ? picomatch(patterns, { dot: true }) : () => false;
  return (file) => {
    const { path, root } = file;
    const folders = foldersAround(file);
    const places = [path, ...ancestors(path)];
    const spellings = [...folders, ...places, ...places.map((place) => relative(root, place))];
    const isSupport = holdsData(file) || folders.some(isSupportFolder);
    return isSupport || spellings.some((name) => name && matches(name));
  };
}
