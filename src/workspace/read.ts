import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { compareText } from "../engine/collections.js";
import { UserError } from "../engine/errors.js";
import { codeOf, entryAt } from "./disk.js";
import { type DiskBlob, diskBlob } from "./disk-blob.js";
import { ignoredIn } from "./ignored.js";
import { JOURNAL_FOLDER } from "./journal.js";
import { LIMITS, type Limits } from "./limits.js";

/** A folder on disk, read as a tree. */
export interface Workspace {
  readonly root: string;
  readonly tree: ReadonlyMap<string, DiskBlob>;
  /** What lies there too and is no part of the tree, though a run of the tests may need it. */
  readonly unlisted: readonly Unlisted[];
}

export interface Unlisted {
  readonly path: string;
  /** `ignored` also covers a submodule, which is another project's business. */
  readonly kind: "node_modules" | "virtualenv" | "ignored";
}

/** Nothing needs these: not the engine, and not a run of the tests. */
const NOISE = new Set([
  ...[".git", ".hg", ".svn", ".jj", ".DS_Store", JOURNAL_FOLDER],
  ...["__pycache__", ".pytest_cache", ".mypy_cache", ".ruff_cache", ".hypothesis", ".tox", ".nox", ".turbo"],
]);

export function readWorkspace(root: string, limits: Limits = LIMITS): Workspace {
  const tree = new Map<string, DiskBlob>();
  const unlisted: Unlisted[] = [];
  const isIgnored = ignoredIn(root);

  const walk = (prefix: string, depth: number): void => {
    if (depth > limits.depth) throw new UserError(`\`${prefix}\` is nested deeper than ${limits.depth} folders.`);
    for (const name of namesIn(join(root, prefix)).sort(compareText)) {
      const path = prefix + name;
      const stats = NOISE.has(name) ? undefined : entryAt(join(root, path));
      if (!stats) continue;
      const holds = (sign: string) => !stats.isFile() && existsSync(join(root, path, sign));

      if (name === "node_modules") unlisted.push({ path, kind: "node_modules" });
      else if (holds("pyvenv.cfg") || holds("conda-meta")) unlisted.push({ path, kind: "virtualenv" });
      else if (stats.isDirectory()) {
        if (isIgnored(`${path}/`) || holds(".git")) unlisted.push({ path, kind: "ignored" });
        else walk(`${path}/`, depth + 1);
      } else if (stats.isFile() || stats.isSymbolicLink()) {
        if (isIgnored(path)) unlisted.push({ path, kind: "ignored" });
        else tree.set(path, diskBlob(root, path, stats, limits));
      }
      if (tree.size > limits.files) {
        throw new UserError(`\`${root}\` has more than ${limits.files} files that git does not ignore.`);
      }
    }
  };
  walk("", 0);
  return { root, tree, unlisted };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    // Such as a database's volume that belongs to another user. Git passes over it too.
    if (codeOf(error) === "EACCES") return [];
    throw error;
  }
}
