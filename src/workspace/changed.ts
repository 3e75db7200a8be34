import { UserError } from "../engine/errors.js";
import { code } from "../engine/words.js";
import { git } from "./git.js";

/** The files changed since the merge base with `ref`, committed or not. Paths are relative to `root`. */
export function changedSince(root: string, ref: string): string[] {
  const run = (failure: string, ...args: string[]) => {
    const output = git(root, ...args);
    if (output === undefined) throw new UserError(failure);
    return output;
  };
  run("`--since` needs git, and a project in a git repository.", "rev-parse", "--git-dir");
  const unknown = `git cannot find the commit ${code(ref)}. In CI, fetch it first.`;
  const commit = run(unknown, "rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`).trim();
  const unrelated = `${code(ref)} has no commit in common with this branch. In a shallow clone, fetch more history.`;
  const base = run(unrelated, "merge-base", commit, "HEAD").trim();
  const failure = `git could not list what changed since ${code(ref)}.`;
  const changed = run(failure, "diff", "--name-only", "--relative", "--no-renames", "-z", base, "--");
  const untracked = run(failure, "ls-files", "--others", "--exclude-standard", "-z");
  return (changed + untracked).split("\0").filter(Boolean);
}
