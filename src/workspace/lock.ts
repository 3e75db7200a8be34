import { hash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../engine/errors.js";
import { codeOf, entryAt } from "./disk.js";

const MAX_WAIT_MS = 10_000;
/** We cannot check a process on another host or in another container, so its claim expires after this time. */
const FOREIGN_CLAIM_MS = 60_000;
const CLAIM = /^claim-(\w+)-(\d+)-(\d*)$/;

/**
 * Runs `work` with an exclusive lock on `folder`, and removes the folder afterwards if it is empty. Each process adds
 * its own claim file, and continues only if it then sees no other live claim. With a single lock file, two processes
 * could both take over the lock of a killed process.
 */
export async function withLock<Result>(folder: string, work: () => Result): Promise<Result> {
  const own = `claim-${host()}-${process.pid}-${startOf(process.pid) ?? ""}`;
  const deadline = Date.now() + MAX_WAIT_MS;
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
        ignoringErrors(["ENOTEMPTY", "EEXIST", "ENOENT"], () => rmdirSync(folder));
      }
    }
    await sleep(20 + Math.random() * 100);
  }
  throw new UserError("Another fix-tests is changing this project. Run again when it has finished.");
}

function claim(folder: string, name: string): boolean {
  ignoringErrors(["EEXIST"], () => mkdirSync(folder));
  if (entryAt(folder)?.isDirectory() === false)
    throw new UserError(`\`${folder}\` exists but is not a folder. Remove it.`);
  // The last holder may have removed the folder just now.
  return ignoringErrors(["ENOENT", "EEXIST"], () => writeFileSync(join(folder, name), "", { flag: "wx" }));
}

function isAlive(folder: string, name: string): boolean {
  const [, claimHost, pid, start] = CLAIM.exec(name) ?? [];
  if (claimHost !== host()) return Date.now() - (entryAt(join(folder, name))?.mtimeMs ?? 0) < FOREIGN_CLAIM_MS;
  if (existsSync("/proc/self/stat")) return startOf(Number(pid)) === start;
  return isRunning(Number(pid));
}

export function isRunning(pid: number): boolean {
  return ignoringErrors(["ESRCH"], () => ignoringErrors(["EPERM"], () => process.kill(pid, 0)));
}

function host(): string {
  return hash("sha1", hostname()).slice(0, 8);
}

/**
 * The start time of a running process, on Linux. It distinguishes the lock holder from a later process with its pid.
 */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

/** Returns false if the action fails with one of these error codes. Other errors are thrown. */
function ignoringErrors(codes: readonly string[], action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (codes.includes(codeOf(error) ?? "")) return false;
    throw error;
  }
}
