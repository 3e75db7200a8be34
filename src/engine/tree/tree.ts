/** A file's content. Blobs never change, so anything derived from one may be cached by its identity. */
export interface Blob {
  readonly mode: "file" | "executable" | "symlink";
  readonly size: number;
  /** The content, which may be read on first use. For a symlink it is the link's target, as in git. */
  bytes(): Uint8Array;
}

/** Every file of a repository, by relative path with `/`. Folders are implied. */
export type Tree = ReadonlyMap<string, Blob>;

/** The difference between two trees: new content by path, or `null` for a file that is gone. */
export type Changes = ReadonlyMap<string, Blob | null>;

export function blobOf(content: Uint8Array | string, mode: Blob["mode"] = "file"): Blob {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return { mode, size: bytes.length, bytes: () => bytes };
}

export function treeOf(files: Readonly<Record<string, string | Uint8Array>>): Tree {
  return new Map(Object.entries(files).map(([path, content]) => [path, blobOf(content)]));
}

export function withChanges(tree: Tree, changes: Changes): Tree {
  if (changes.size === 0) return tree;
  const result = new Map(tree);
  for (const [path, blob] of changes) {
    if (blob) result.set(path, blob);
    else result.delete(path);
  }
  return result;
}

export function changesBetween(before: Tree, after: Tree): Changes {
  const paths = [...before.keys()].filter((path) => !after.has(path));
  for (const [path, blob] of after) if (!sameContent(before.get(path), blob)) paths.push(path);
  return new Map(paths.sort().map((path) => [path, after.get(path) ?? null]));
}

export function sameContent(a: Blob | undefined, b: Blob | undefined): boolean {
  if (a === b) return true;
  return !!a && !!b && a.mode === b.mode && a.size === b.size && Buffer.compare(a.bytes(), b.bytes()) === 0;
}
