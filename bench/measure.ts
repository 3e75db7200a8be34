import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Cost {
  /** In seconds, as is `cpu`, which counts all threads. */
  readonly wall: number;
  readonly cpu: number;
  readonly megabytes: number;
}

export interface Measured extends Cost {
  readonly output: string;
}

export interface Launch {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** The exit codes that mean that the command did its job. */
  readonly statuses?: readonly number[];
}

const scratch = mkdtempSync(join(tmpdir(), "fix-tests-bench-run-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const emptyFolder = () => mkdtempSync(join(scratch, "folder-"));

export const besideBench = (name: string) => join(import.meta.dirname, name);

export function measure(command: readonly string[], { cwd, env, statuses = [0] }: Launch = {}): Measured {
  const file = join(scratch, "output");
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8" } as const;
  const { status, cost } = JSON.parse(execFileSync("python3", [besideBench("usage.py"), file, ...command], options));
  const output = readFileSync(file, "utf8");
  if (!statuses.includes(status))
    throw new Error(`${command.join(" ")} exited with ${status}:\n${output.slice(-2000)}`);
  return { ...cost, output };
}

/** The run with the median wall time, for each contender. They take turns, so that all meet the same load. */
export function medians<Name extends string>(runs: number, contenders: Record<Name, () => Measured>) {
  const entries = Object.entries<() => Measured>(contenders);
  const rounds = Array.from({ length: runs }, () => entries.map(([, run]) => run()));
  const median = (index: number) =>
    rounds.flatMap((round) => round[index] ?? []).sort((a, b) => a.wall - b.wall)[runs >> 1];
  return Object.fromEntries(entries.map(([name], index) => [name, median(index)])) as Record<Name, Measured>;
}

/** Lends a fresh git repository with the project's files. Installed packages are linked, not copied. */
export function inCopyOf<Result>(project: string, work: (copy: string) => Result): Result {
  const copy = join(emptyFolder(), "project");
  mkdirSync(copy);
  const names = readdirSync(project).filter((name) => ![".git", "node_modules"].includes(name));
  execFileSync("cp", ["-R", ...names.map((name) => join(project, name)), copy]);
  execFileSync("git", ["init", "--quiet"], { cwd: copy });
  execFileSync("git", ["-c", "core.safecrlf=false", "add", "--all"], { cwd: copy });
  if (existsSync(join(project, "node_modules"))) symlinkSync(join(project, "node_modules"), join(copy, "node_modules"));
  try {
    return work(copy);
  } finally {
    rmSync(copy, { recursive: true });
  }
}
