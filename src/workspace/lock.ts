import { hash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../engine/errors.js";
import { codeOf, entryAt } from "./disk.js";

const PATIENCE_MS = 10_000;
/** A process on another host or in another container cannot be asked, so its claim lapses by age. */
const FOREIGN_CLAIM_MS = 60_000;
const CLAIM = /^claim-(\w+)-(\d+)-(\d*)$/;

/**
 * Runs `work` while no other process does so for `folder`, which is removed again if that leaves it empty.
 * Each process adds a claim of its own and goes on only if it then sees no other that is alive. Unlike a single lock
 * file, this needs no takeover from a killed holder, which two processes could both believe to have won.
 */
export async function withLock<Result>(folder: string, work: () => Result): Promise<Result> {
  const own = `claim-${host()}-${process.pid}-${startOf(process.pid) ?? ""}`;
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline) {
    if (claim(folder, own)) {
      try {
        const others = readdirSync(folder).filter((name) => name !== own && CLAIM.test(name));
        if (!others.some((name) => isAlive(folder, name))) {
          for (const name of others) rmSync(join(folder, name), { force: true });
          return work();
        }
      } finally {
        rmSync(join(folder, own));
        tolerating(["ENOTEMPTY", "EEXIST", "ENOENT"], () => rmdirSync(folder));
      }
    }
    await sleep(20 + Math.random() * 100);
  }
  throw new UserError("Another fix-tests is changing this project. Run again when it has finished.");
}

function claim(folder: string, name: string): boolean {
  tolerating(["EEXIST"], () => mkdirSync(folder));
  if (entryAt(folder)?.isDirectory() === false) throw new UserError(`\`${folder}\` is in the way. Remove it.`);
  // The last holder may have removed the folder just now.
  return tolerating(["ENOENT", "EEXIST"], () => writeFileSync(join(folder, name), "", { flag: "wx" }));
}

function isAlive(folder: string, name: string): boolean {
  const [, claimHost, pid, start] = CLAIM.exec(name) ?? [];
  if (claimHost !== host()) return Date.now() - (entryAt(join(folder, name))?.mtimeMs ?? 0) < FOREIGN_CLAIM_MS;
  if (existsSync("/proc/self/stat")) return startOf(Number(pid)) === start;
  return isRunning(Number(pid));
}

export function isRunning(pid: number): boolean {
  return tolerating(["ESRCH"], () => tolerating(["EPERM"], () => process.kill(pid, 0)));
}

function host(): string {
  return hash("sha1", hostname()).slice(0, 8);
}

/** When a running process started, on Linux. It tells the holder from a later process with the same id. */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

/** Whether the action succeeded. Any failure but the given ones is thrown. */
function tolerating(codes: readonly string[], action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (codes.includes(codeOf(error) ?? "")) return false;
    throw error;
  }
}
