import ignore, { type Ignore } from "ignore";
import { groupBy, memoize } from "../collections.js";
import type { Objection } from "../model/language.js";
import { ancestors, folderOf, join, relative } from "../tree/paths.js";
import { readText } from "../tree/text.js";
import type { Blob, Tree } from "../tree/tree.js";
import { type AppliedPlan, objectionFor, pathAndAncestors } from "./moves.js";

/** Objects to each new path that git would ignore, or that some file system cannot store. */
export function verifyDestinations({ tree: before, result: after, moves }: AppliedPlan): Objection[] {
  const added = [...after.keys()].filter((path) => !before.has(path));
  if (added.length === 0) return [];
  const folders = new Set([...after.keys()].map(folderOf));
  for (const folder of folders) folders.add(folderOf(folder));
  const spellings = groupBy(new Set([...folders, ...after.keys(), ...before.keys()]), (place) =>
    place.normalize().toLowerCase(),
  );
  const ignoringFileOf = ignoringFileFinder(after);

  const problemAt = (path: string): string | undefined => {
    const blocker = ancestors(path).find((folder) => after.has(folder));
    if (blocker !== undefined) {
      const what = after.get(blocker)?.mode === "symlink" ? "a symbolic link" : "a file";
      return `\`${path}\` needs the folder \`${blocker}\`, which is ${what}. Rename that, or make it a folder.`;
    }
    if (folders.has(path)) return `\`${path}\` is a folder. Rename that folder.`;
    for (const place of pathAndAncestors(path)) {
      const lookalike = spellings.get(place.normalize().toLowerCase())?.find((other) => other !== place);
      if (lookalike === undefined) continue;
      return `\`${place}\` differs from \`${lookalike}\` in letter case only, so macOS and Windows treat them as the same path. Rename \`${lookalike}\`.`;
    }
    const ignoringFile = ignoringFileOf(path);
    if (ignoringFile === undefined) return undefined;
    return `\`${ignoringFile}\` ignores \`${path}\`, so the file would be missing from the commit. Narrow the rule, or add an exception.`;
  };

  return added.flatMap((path) => {
    const reason = problemAt(path);
    return reason === undefined ? [] : [objectionFor(moves.into(path), reason)];
  });
}

/** A longer line cannot match any path, and would be too large for a regular expression. */
const MAX_PATH = 4096;

// Git on macOS and Windows ignores letter case here, as this library does by default.
const rulesIn = memoize((blob: Blob) => {
  const lines = readText(blob).text.split(/\r?\n/);
  return ignore({ allowRelativePaths: true }).add(lines.filter((line) => line.length <= MAX_PATH));
}, new WeakMap());

/** Tests the path alone. The library also ignores it if a parent is ignored, but an inner .gitignore may undo that. */
function testOwnRules(rules: Ignore, path: string, trail: string) {
  const result = rules.test(path + trail);
  if (!result.ignored) return result;
  const exceptions = ancestors(path).flatMap((folder) => (folder === "" ? [] : [`!/${folder}/`]));
  return ignore({ allowRelativePaths: true })
    .add(rules)
    .add(exceptions)
    .test(path + trail);
}

/** Returns a function that finds the .gitignore which ignores a file. The innermost one with a matching rule wins. */
function ignoringFileFinder(tree: Tree): (path: string) => string | undefined {
  const decide = memoize((place: string): string | undefined => {
    const path = place.replace(/\/$/, "");
    for (const folder of ancestors(path)) {
      const file = join(folder, ".gitignore");
      const blob = tree.get(file);
      if (!blob) continue;
      const result = testOwnRules(rulesIn(blob), relative(folder, path), place.slice(path.length));
      if (result.ignored) return file;
      if (result.unignored) return undefined;
    }
    return undefined;
  });
  // Git does not look into an ignored folder, so an exception for a file in it has no effect.
  return (path) =>
    [...ancestors(path).map((folder) => `${folder}/`), path].map(decide).find((file) => file !== undefined);
}
