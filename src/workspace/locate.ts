import { existsSync, realpathSync, statSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { UserError } from "../engine/errors.js";
import { isTestFolder, testFolderNames } from "../engine/layouts/folder-kinds.js";
import { git } from "./git.js";

export interface ProjectLocation {
  /** Absolute, with symlinks resolved. */
  readonly root: string;
  /** The requested paths, as paths in the tree. Undefined if they cover all of it. */
  readonly scope: readonly string[] | undefined;
}

const PROJECT_MARKERS = [".github", "package.json", "pyproject.toml", "pytest.ini", "setup.cfg", "setup.py", "tox.ini"];

/**
 * The root is always the whole repository, because a conftest.py, a workflow or CODEOWNERS far above a test
 * can affect its move.
 */
export function locate(paths: readonly string[], cwd: string): ProjectLocation {
  const targets = (paths.length > 0 ? paths : ["."]).map((path) => realPath(path, cwd));
  const roots = targets.map((target) => rootOf(statSync(target).isDirectory() ? target : dirname(target), cwd));
  const [root = cwd] = roots;
  const other = roots.findIndex((candidate) => candidate !== root);
  if (other >= 0) {
    throw new UserError(`\`${paths[0]}\` and \`${paths[other]}\` are in different projects. Run fix-tests on each.`);
  }
  const scope = targets.map((target) => relative(root, target).split(sep).join("/"));
  return { root, scope: scope.includes("") ? undefined : scope };
}

function realPath(path: string, cwd: string): string {
  const absolute = resolve(cwd, path);
  if (path === "" || !existsSync(absolute)) throw new UserError(`There is no file or folder \`${path}\`.`);
  // The native call also gives the letter case that the file has on disk.
  return realpathSync.native(absolute);
}

function rootOf(folder: string, cwd: string): string {
  const shared = [homedir(), tmpdir()].filter(existsSync).map((path) => realpathSync.native(path));
  const candidates = upwardFrom(folder).filter((candidate) => candidate === folder || !shared.includes(candidate));

  const repository = candidates.find((candidate) => existsSync(join(candidate, ".git")));
  // A project that is unpacked in an ignored folder is not part of the repository around it.
  const isIgnored = (path: string) =>
    repository !== undefined && path !== repository && git(repository, "check-ignore", "-q", path) !== undefined;
  if (repository && !isIgnored(folder)) return repository;

  const own = repository ? candidates.filter(isIgnored) : candidates;
  const projects = own.filter((candidate) => PROJECT_MARKERS.some((marker) => existsSync(join(candidate, marker))));
  const here = realpathSync.native(cwd);
  const tests = own.slice(0, 3).find((candidate) => isTestFolder(basename(candidate), "any"));
  return (
    projects.findLast((project) => project !== tests && upwardFrom(project).includes(here)) ??
    projects.find((project) => project !== tests) ??
    (tests && !testFolderNames("any").some((name) => existsSync(join(folder, name))) ? dirname(tests) : folder)
  );
}

function upwardFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...upwardFrom(dirname(folder))];
}
