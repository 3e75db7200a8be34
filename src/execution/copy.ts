import { spawnSync } from "node:child_process";
import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { onExit } from "signal-exit";
import type { Project } from "../engine/model/language.js";
import { isWithin, relative } from "../engine/tree/paths.js";
import type { Tree } from "../engine/tree/tree.js";
import type { RunContext } from "../runners/executor.js";
import { entryAt, systemReason } from "../workspace/disk.js";
import { writeBlob } from "../workspace/disk-blob.js";
import { git } from "../workspace/git.js";
import { MEGABYTE } from "../workspace/limits.js";
import { environmentFor, type ProjectOnDisk } from "./environment.js";

/** An ignored file or folder that is larger than this, such as a build's output, is linked instead of copied. */
const COPY_BUDGET = { bytes: 100 * MEGABYTE, files: 5000 };
/** What runners and bundlers write into node_modules. The copy gets its own. */
const PACKAGE_CACHE = /^\.(vite|vitest|cache|tmp)/;

/** Writes the tree to a temporary folder that looks like a checkout, and deletes it when `work` is done. */
export async function withCopy<Result>(
  origin: ProjectOnDisk,
  project: Project,
  tree: Tree,
  work: (copy: RunContext) => Promise<Result>,
): Promise<Result> {
  const temporary = realpathSync(mkdtempSync(join(tmpdir(), "fix-tests-")));
  const forget = onExit(() => remove(temporary));
  try {
    // The copy has the original's name, because tools take a project's name from its folder.
    const [root, scratch] = [join(temporary, "copy", basename(origin.root)), join(temporary, "scratch")];
    mkdirSync(scratch);
    writeCopy(origin, tree, root);
    const env = environmentFor(project, origin, root);
    return await work({ originalRoot: origin.root, root, cwd: join(root, project.root), scratch, env });
  } finally {
    forget();
    remove(temporary);
  }
}

function writeCopy(origin: ProjectOnDisk, tree: Tree, root: string): void {
  const prepareTarget = (path: string) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  /** A link into the project points into the copy. Any other link keeps its target. */
  const relink = (path: string, target: string) => {
    const absolute = resolve(origin.root, dirname(path), target);
    const isInside = isWithin(absolute, origin.root);
    const inCopy = target.startsWith("/") ? join(root, relative(origin.root, absolute)) : target;
    symlinkSync(isInside ? inCopy : absolute, prepareTarget(path));
  };
  const link = (path: string) => symlinkSync(join(origin.root, path), prepareTarget(path));

  const copyAll = (path: string): void => {
    const from = join(origin.root, path);
    const stats = entryAt(from);
    if (stats?.isSymbolicLink()) relink(path, readlinkSync(from));
    else if (stats?.isFile())
      copyFileSync(from, prepareTarget(path), constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    else if (stats?.isDirectory()) {
      mkdirSync(prepareTarget(path), { recursive: true });
      for (const name of readdirSync(from)) copyAll(`${path}/${name}`);
    }
  };

  /** Each package is linked, and a workspace's own packages point to their source in the copy. */
  const linkPackages = (path: string): void => {
    for (const name of readdirSync(join(origin.root, path)).filter((name) => !PACKAGE_CACHE.test(name))) {
      const entry = `${path}/${name}`;
      if (!existsSync(join(origin.root, entry))) continue;
      const real = realpathSync(join(origin.root, entry));
      const isOwn = isWithin(real, origin.root) && !relative(origin.root, real).includes("node_modules");
      if (name.startsWith("@")) linkPackages(entry);
      else if (isOwn) relink(entry, real);
      else link(entry);
    }
  };

  mkdirSync(root, { recursive: true });
  // Tests and version plugins ask git about the project. A shared clone answers them and copies no object.
  if (
    entryAt(join(origin.root, ".git")) &&
    git(root, "clone", "-q", "--shared", "-n", origin.root, ".") !== undefined
  ) {
    git(root, "remote", "remove", "origin");
    git(root, "read-tree", "HEAD");
  }
  for (const [path, blob] of tree) {
    if (blob.mode === "symlink") relink(path, Buffer.from(blob.bytes()).toString());
    else writeBlob(prepareTarget(path), blob);
  }
  for (const { path, kind } of origin.unlisted) {
    try {
      if (kind === "node_modules") linkPackages(path);
      else if (kind === "ignored" && isSmall(join(origin.root, path))) copyAll(path);
      else link(path);
    } catch (error) {
      // An unreadable or deleted file is missing in both runs, so they still compare.
      if (!systemReason(error)) throw error;
    }
  }
}

function isSmall(top: string): boolean {
  let { bytes, files } = COPY_BUDGET;
  const fits = (path: string): boolean => {
    const stats = entryAt(path);
    if (stats?.isDirectory()) return readdirSync(path).every((name) => fits(join(path, name)));
    bytes -= stats?.size ?? 0;
    return bytes >= 0 && --files >= 0;
  };
  return fits(top);
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
  } catch {
    // Tests of permissions can leave read-only folders behind.
    spawnSync("chmod", ["-R", "u+rwx", folder]);
    rmSync(folder, { recursive: true, force: true });
  }
}
