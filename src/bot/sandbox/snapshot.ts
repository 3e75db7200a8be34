import { readSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { compareText, lazy } from "../../engine/collections.js";
import type { Blob, Tree } from "../../engine/tree/tree.js";

// A commit is passed to the sandbox as one file with all contents concatenated, and an index.

export type SnapshotIndex = readonly (readonly [path: string, mode: Blob["mode"], size: number])[];

type Files = AsyncIterable<{ readonly path: string; readonly mode: Blob["mode"]; readonly bytes: Uint8Array }>;

export async function writeSnapshot(files: Files, target: FileHandle): Promise<SnapshotIndex> {
  const index: SnapshotIndex[number][] = [];
  for await (const { path, mode, bytes } of files) {
    await target.appendFile(bytes);
    index.push([path, mode, bytes.length]);
  }
  return index;
}

export function readSnapshot(index: SnapshotIndex, descriptor: number): Tree {
  const tree = new Map<string, Blob>();
  let end = 0;
  for (const [path, mode, size] of index) {
    const start = end;
    end += size;
    const bytes = lazy(() => {
      const buffer = Buffer.alloc(size);
      if (readSync(descriptor, buffer, 0, size, start) !== size)
        throw new Error(`The snapshot is truncated at ${path}.`);
      return buffer;
    });
    tree.set(path, { mode, size, bytes });
  }
  return new Map([...tree].sort(([a], [b]) => compareText(a, b)));
}
