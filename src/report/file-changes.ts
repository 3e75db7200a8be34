import { compareText, groupBy } from "../engine/collections.js";
import type { Move } from "../engine/model/report.js";
import { nameOf } from "../engine/tree/paths.js";
import { type Blob, type Changes, sameContent, type Tree } from "../engine/tree/tree.js";

export interface FileVersion {
  readonly path: string;
  readonly blob: Blob;
}

/** A file that is edited, renamed (and perhaps edited too), added or removed. */
export interface FileChange {
  /** The new path, or the old one of a file that is removed. */
  readonly path: string;
  readonly before?: FileVersion | undefined;
  readonly after?: FileVersion | undefined;
}

/** The changes as a reviewer sees them: a removed file and the added file that replaces it count as one rename. */
export function fileChanges(tree: Tree, changes: Changes, moves: readonly Move[]): FileChange[] {
  const gone = new Map<string, FileVersion>();
  const added = new Map<string, FileVersion>();
  const result: FileChange[] = [];
  for (const [path, blob] of changes) {
    const old = tree.get(path);
    if (old && blob) result.push({ path, before: { path, blob: old }, after: { path, blob } });
    else if (old) gone.set(path, { path, blob: old });
    else if (blob) added.set(path, { path, blob });
  }

  const pair = (before: FileVersion | undefined, after: FileVersion | undefined) => {
    if (!before || !after) return;
    gone.delete(before.path);
    added.delete(after.path);
    result.push({ path: after.path, before, after });
  };
  const pairAlike = (keyOf: (side: FileVersion) => unknown, isAlike: (a: FileVersion, b: FileVersion) => boolean) => {
    const candidates = groupBy(added.values(), keyOf);
    // All empty files are equal, so never treat one as renamed.
    for (const before of [...gone.values()].filter(({ blob }) => blob.size > 0)) {
      const after = candidates.get(keyOf(before))?.find((side) => added.has(side.path) && isAlike(before, side));
      pair(before, after);
    }
  };
  for (const { from, to } of moves.toSorted((a, b) => b.tests - a.tests)) pair(gone.get(from), added.get(to));
  // A file that moves with the tests, such as a snapshot or a conftest.py, keeps its content or its name.
  pairAlike(
    ({ blob }) => blob.size,
    (a, b) => sameContent(a.blob, b.blob),
  );
  pairAlike(
    ({ path }) => nameOf(path),
    (a, b) => a.blob.mode === b.blob.mode,
  );

  for (const before of gone.values()) result.push({ path: before.path, before });
  for (const after of added.values()) result.push({ path: after.path, after });
  return result.sort((a, b) => compareText(a.path, b.path));
}

export function verbOf({ before, after }: FileChange): "added" | "removed" | "edited" | "moved" {
  if (!before) return "added";
  if (!after) return "removed";
  return before.path === after.path ? "edited" : "moved";
}
