import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { UserError } from "../engine/errors.js";
import type { Move } from "../engine/model/report.js";
import type { Changes } from "../engine/tree/tree.js";
import { entryAt } from "./disk.js";
import { isCodeFile } from "./disk-blob.js";
import { git, gitWithIndex } from "./git.js";
import { locate } from "./locate.js";
import { isRunning } from "./lock.js";

// Moving files inside a pre-commit hook has two dangers:
//
// - pre-commit stashes unstaged changes while hooks run. If they no longer apply afterwards, it runs `git checkout`,
//   which brings back the old test files and leaves the new ones. So we write nothing while there is a stash.
// - The new files are untracked, so `git commit -a` would commit only the deletions. The hook cannot stage them: with
//   `-a` or with paths, git discards the index when a hook fails. So we record what we wrote, and stop each commit
//   until all of it is staged.

const STASH_IN_USE =
  "Some tests need sorting, but files cannot be moved safely while pre-commit has stashed your unstaged changes. " +
  "Nothing was changed. Stage those changes and commit again, or run `pre-commit run fix-tests --all-files`.";

/** Each path that the hook changed, with its blob id in HEAD at that time, or "" if it was not in HEAD. */
type ChangedPaths = Readonly<Record<string, string>>;

/** The commit that the hook is running for. Throws if it lacks any change that an earlier run of the hook made. */
export function openPendingCommit(paths: readonly string[]) {
  const { root } = locate(paths, process.cwd());
  const gitFolder = git(root, "rev-parse", "--absolute-git-dir")?.trim();
  if (!gitFolder) throw new UserError("`--pre-commit` needs git, and a project in a git repository.");
  const recordFile = join(gitFolder, "fix-tests-hook.json");
  // With `-a` or with paths, git commits from a temporary index.
  const index = process.env.GIT_INDEX_FILE && resolve(process.env.GIT_INDEX_FILE);
  const list = (...args: string[]) => {
    const output = gitWithIndex(root, index, ...args, "-z");
    if (output === undefined) throw new UserError("git could not list the files of this commit.");
    return entriesOf(output);
  };
  const tracked = new Set(list("ls-files"));
  const stashed = stashedPaths(root);

  const earlier = uncommittedChanges(root, recordFile);
  if (Object.keys(earlier).length === 0) rmSync(recordFile, { force: true });
  else {
    const modified = new Set([...stashed, ...list("ls-files", "--modified")]);
    const missing = Object.keys(earlier).filter((path) =>
      tracked.has(path) ? modified.has(path) : entryAt(join(root, path)),
    );
    if (missing.length > 0) throw notStaged(missing);
  }

  return {
    /** False if git is committing, and no source or test file was added or edited. */
    needsSorting: !index || list("diff", "--cached", "--name-only", "--diff-filter=d").some(isCodeFile),
    /** Call this before writing. Returns false if no tracked file would change. Throws if it is not safe to write. */
    prepare(changes: Changes, moves: readonly Move[]): boolean {
      if (![...changes.keys()].some((path) => tracked.has(path))) return false;
      if (stashed.length > 0) throw new UserError(STASH_IN_USE);
      // A file with only untracked tests does not have to be committed.
      const drafts = new Set(moves.map(({ to }) => to).filter((path) => !tracked.has(path)));
      for (const { from, to } of moves) if (tracked.has(from)) drafts.delete(to);
      const head = blobsInHead(root);
      const changed = [...changes.keys()].filter((path) => !drafts.has(path));
      const record = { ...earlier, ...Object.fromEntries(changed.map((path) => [path, head.get(path) ?? ""])) };
      writeFileSync(recordFile, JSON.stringify(record));
      return true;
    },
  };
}

/** The recorded paths that no commit has changed since. */
function uncommittedChanges(root: string, recordFile: string): ChangedPaths {
  if (!existsSync(recordFile)) return {};
  const head = blobsInHead(root);
  try {
    const record: ChangedPaths = JSON.parse(readFileSync(recordFile, "utf8"));
    return Object.fromEntries(Object.entries(record).filter(([path, id]) => (head.get(path) ?? "") === id));
  } catch {
    throw new UserError(`\`${recordFile}\` is damaged. Check that all moved tests are staged, then delete it.`);
  }
}

/** Blob ids by path. Empty before the first commit. */
function blobsInHead(root: string): Map<string, string> {
  const entries = entriesOf(git(root, "ls-tree", "-r", "-z", "HEAD") ?? "");
  // Each entry is "<mode> <type> <id>\t<path>".
  return new Map(entries.map((entry) => [entry.slice(entry.indexOf("\t") + 1), entry.split(/\s/)[2] ?? ""]));
}

/**
 * The files whose unstaged changes pre-commit has stashed. It does not tell hooks, but it keeps each stash in its cache
 * as `patch<time>-<pid>`, forever and for all repositories. Ours has a running process, and applies to this work tree.
 */
function stashedPaths(root: string): string[] {
  const { PRE_COMMIT, PRE_COMMIT_HOME, XDG_CACHE_HOME } = process.env;
  const folder = resolve(PRE_COMMIT_HOME || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "pre-commit"));
  if (!PRE_COMMIT || !existsSync(folder)) return [];
  return readdirSync(folder).flatMap((name) => {
    const pid = Number(/^patch\d+-(\d+)$/.exec(name)?.[1]);
    if (!pid || !isRunning(pid)) return [];
    const apply = (...args: string[]) => git(root, "apply", "--whitespace=nowarn", ...args, join(folder, name));
    // Line endings can make the check fail, so the stash of our own parent process counts without it.
    if (pid !== process.ppid && apply("--check") === undefined) return [];
    return entriesOf(apply("--numstat", "-z") ?? "").map((entry) => entry.replace(/^\S+\t\S+\t/, ""));
  });
}

const entriesOf = (output: string) => output.split("\0").filter(Boolean);

function notStaged(paths: readonly string[]): UserError {
  return new UserError(
    [
      "fix-tests sorted the tests earlier, but this commit lacks its changes to these files:",
      ...paths.map((path) => `  ${path}`),
      "Stage them with `git add`, then commit again without naming paths.",
      "To undo the moves instead, delete the new files and restore the old ones.",
    ].join("\n"),
  );
}
