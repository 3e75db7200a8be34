import fs from "node:fs";
import git, { type PromiseFsClient, type TreeEntry } from "isomorphic-git";
import { UserError } from "../../engine/errors.js";
import type { Blob } from "../../engine/tree/tree.js";
import type { Repo } from "./client.js";
import { gitHttp, tooLargeError } from "./git-http.js";

/** One commit in a bare repository. Nothing is checked out, so its paths and symlinks never reach the worker's disk. */
export interface Clone {
  /** Spread this into a call to isomorphic-git. */
  readonly store: { readonly fs: PromiseFsClient; readonly gitdir: string; readonly cache: object };
  readonly sha: string;
  readonly tree: string;
  /** Files, symlinks and submodules, by path. */
  readonly entries: GitEntries;
  files(): AsyncIterable<{ path: string; mode: Blob["mode"]; bytes: Uint8Array }>;
  /** Fetches another commit. */
  entriesAt(sha: string): Promise<GitEntries>;
}

export type GitEntries = ReadonlyMap<string, { readonly oid: string; readonly mode: Blob["mode"] | "submodule" }>;

export const GIT_MODES = { file: "100644", executable: "100755", symlink: "120000" } as const;

/** A few kilobytes of nested git trees can expand to billions of paths. */
const MAX_ENTRIES = 500_000;
const MAX_PATH_LENGTH = 4096;

/** isomorphic-git makes several small file calls per object. Synchronous calls avoid the cost of Node's thread pool. */
const SYNC_FS: PromiseFsClient = {
  promises: {
    ...fs.promises,
    readFile: async (path: string, options?: BufferEncoding) => fs.readFileSync(path, options),
    readdir: async (path: string) => fs.readdirSync(path),
    stat: async (path: string) => fs.statSync(path),
  },
};

/** `maxBytes` limits both the download and the unpacked files. */
export async function cloneCommit(repo: Repo, sha: string, gitdir: string, maxBytes: number): Promise<Clone> {
  const store = { fs: SYNC_FS, gitdir, cache: {} };
  await git.init({ ...store, bare: true });

  async function entriesAt(commit: string): Promise<GitEntries> {
    const remote = { http: gitHttp(repo, maxBytes), url: repo.cloneUrl };
    await git.fetch({ ...store, ...remote, ref: "fetched", remoteRef: commit, singleBranch: true, depth: 1 });
    return listEntries(store, commit);
  }

  const entries = await entriesAt(sha);

  async function* files() {
    let size = 0;
    for (const [path, { oid, mode }] of entries) {
      if (mode === "submodule") continue;
      const { blob: bytes } = await git.readBlob({ ...store, oid });
      size += bytes.length;
      if (size > maxBytes) throw tooLargeError(maxBytes);
      yield { path, mode, bytes };
    }
  }

  const { commit } = await git.readCommit({ ...store, oid: sha });
  return { store, sha, tree: commit.tree, entries, files, entriesAt };
}

/** Whether a path is inside a checkout and outside its `.git` folder. */
export function isSafePath(path: string): boolean {
  const unsafe = (segment: string) => /^(\.{0,2}|\.git[. ]*|git~1)$/i.test(segment);
  return path.length <= MAX_PATH_LENGTH && !path.includes("\0") && !path.split(/[/\\]/).some(unsafe);
}

async function listEntries(store: Clone["store"], commit: string): Promise<GitEntries> {
  const entries = new Map<string, { oid: string; mode: Blob["mode"] | "submodule" }>();
  const folders = [{ prefix: "", oid: commit }];
  for (const { prefix, oid } of folders) {
    for (const entry of await readFolder(store, oid)) {
      const path = prefix + entry.path;
      if (!isSafePath(path)) throw unsafePathError(path);
      if (entry.type === "tree") folders.push({ prefix: `${path}/`, oid: entry.oid });
      else entries.set(path, { oid: entry.oid, mode: modeOf(entry) });
    }
    if (entries.size + folders.length > MAX_ENTRIES) {
      throw new UserError(`The repository has more than ${MAX_ENTRIES.toLocaleString("en-US")} files and folders.`);
    }
  }
  return entries;
}

async function readFolder(store: Clone["store"], oid: string): Promise<TreeEntry[]> {
  try {
    return (await git.readTree({ ...store, oid })).tree;
  } catch (error) {
    throw error instanceof git.Errors.UnsafeFilepathError ? unsafePathError(error.data.filepath) : error;
  }
}

function unsafePathError(path: string): UserError {
  return new UserError(
    `The repository contains the path \`${path.slice(0, 200)}\`, which cannot be checked out safely.`,
  );
}

function modeOf({ type, mode }: TreeEntry): Blob["mode"] | "submodule" {
  if (type === "commit") return "submodule";
  return mode === GIT_MODES.symlink ? "symlink" : mode === GIT_MODES.executable ? "executable" : "file";
}
