import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { compareText } from "../engine/collections.js";
import { UserError } from "../engine/errors.js";
import { codeOf, entryAt } from "./disk.js";
import { type DiskBlob, diskBlob } from "./disk-blob.js";
import { ignoredIn } from "./ignored.js";
import { JOURNAL_FOLDER } from "./journal.js";
import { LIMITS, type ReadLimits } from "./limits.js";

/** A folder on disk, read as a tree. */
export interface Workspace {
  readonly root: string;
  readonly tree: ReadonlyMap<string, DiskBlob>;
  /** Files and folders that are not in the tree, but that a test run may need. */
  readonly unlisted: readonly UnlistedEntry[];
}

export interface UnlistedEntry {
  readonly path: string;
  /** `ignored` also covers submodules, which are separate projects. */
  readonly kind: "node_modules" | "virtualenv" | "ignored";
}

/** Neither the engine nor a test run needs these. */
const SKIPPED_NAMES = new Set([
  ...[".git", ".hg", ".svn", ".jj", ".DS_Store", JOURNAL_FOLDER],
  ...["__pycache__", ".pytest_cache", ".mypy_cache", ".ruff_cache", ".hypothesis", ".tox", ".nox", ".turbo"],
]);

export function readWorkspace(root: string, limits: ReadLimits = LIMITS): Workspace {
  const tree = new Map<string, DiskBlob>();
  const unlisted: UnlistedEntry[] = [];
  const isIgnored = ignoredIn(root);

  const walk = (prefix: string, depth: number): void => {
    if (depth > limits.depth) throw new UserError(`\`${prefix}\` is nested deeper than ${limits.depth} folders.`);
    for (const name of namesIn(join(root, prefix)).sort(compareText)) {
      const path = prefix + name;
      const stats = SKIPPED_NAMES.has(name) ? undefined : entryAt(join(root, path));
      if (!stats) continue;
      const contains = (name: string) => !stats.isFile() && existsSync(join(root, path, name));

      if (name === "node_modules") unlisted.push({ path, kind: "node_modules" });
      else if (contains("pyvenv.cfg") || contains("conda-meta")) unlisted.push({ path, kind: "virtualenv" });
      else if (stats.isDirectory()) {
        if (isIgnored(`${path}/`) || contains(".git")) unlisted.push({ path, kind: "ignored" });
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
    // For example, a database volume that belongs to another user. Git skips it too.
    if (codeOf(error) === "EACCES") return [];
    throw error;
  }
}
