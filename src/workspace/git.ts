import { spawnSync } from "node:child_process";

/** Git sets these for its hooks. They would make a command use the hook's repository instead of its own folder. */
const HOOK_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|OBJECT_DIRECTORY)$/;

export function environmentOutsideHooks(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !HOOK_VARIABLES.test(name)));
}

/** Returns the command's output. Undefined if it fails, or if git is not installed. */
export function git(folder: string, ...args: readonly string[]): string | undefined {
  return gitWithIndex(folder, undefined, ...args);
}

/** Like `git`, but with this index file instead of the repository's own. */
export function gitWithIndex(
  folder: string,
  index: string | undefined,
  ...args: readonly string[]
): string | undefined {
  // A repository can set any program as its file monitor, and reading a project must never run its code.
  const { status, stdout } = spawnSync("git", ["-c", "core.fsmonitor=false", ...args], {
    cwd: folder,
    env: { ...environmentOutsideHooks(), GIT_INDEX_FILE: index || undefined },
    encoding: "utf8",
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  return status === 0 ? stdout : undefined;
}
