import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { PostponedError } from "./errors.js";
import { type Job, keyOf } from "./job.js";
import { KEY_PREFIX } from "./redis.js";

/** While a job holds this lock, no other job writes to GitHub for the same source. */
export interface JobLock {
  /** Throws `PostponedError` if the lock has expired, or the installation is rate limited. */
  confirm(): Promise<void>;
  /** Stops all workers from sending requests for this installation. */
  pauseInstallation(ms: number): Promise<void>;
  /** A note for the next job with the same key. It survives a crash, and the replacement of this job by a newer one. */
  readNote(): Promise<string | undefined>;
  writeNote(note: string | undefined): Promise<void>;
}

const IF_OURS = `if redis.call("get", KEYS[1]) ~= ARGV[1] then return nil end`;
const RENEW = `${IF_OURS} redis.call("pexpire", KEYS[1], ARGV[2]) return redis.call("pttl", KEYS[2])`;
const RELEASE = `${IF_OURS} return redis.call("del", KEYS[1])`;
const PAUSE = `if redis.call("pttl", KEYS[1]) < tonumber(ARGV[1]) then redis.call("set", KEYS[1], 1, "px", ARGV[1]) end`;
const BUSY_WAIT_MS = 1000;
const NOTE_KEPT_S = 30 * 86_400;

export async function withJobLock<Value>(
  redis: Redis,
  job: Job,
  leaseMs: number,
  work: (lock: JobLock) => Promise<Value>,
) {
  const [lease, note] = [`${KEY_PREFIX}:turn:${keyOf(job)}`, `${KEY_PREFIX}:note:${keyOf(job)}`];
  const pause = `${KEY_PREFIX}:pause:${job.installation}`;
  const holder = randomUUID();
  if (!(await redis.set(lease, holder, "PX", leaseMs, "NX")))
    throw new PostponedError("Another job holds the lock.", BUSY_WAIT_MS);

  const renew = () => redis.eval(RENEW, 2, lease, pause, holder, leaseMs);
  // The next `confirm` detects a failed renewal.
  const renewing = setInterval(() => renew().catch(() => {}), leaseMs / 4);
  try {
    return await work({
      async confirm() {
        const pausedMs = await renew();
        if (pausedMs === null) throw new PostponedError("Its lock has expired.", BUSY_WAIT_MS);
        if (Number(pausedMs) > 0) throw new PostponedError("The installation is rate limited.", Number(pausedMs));
      },
      async pauseInstallation(ms) {
        await redis.eval(PAUSE, 1, pause, Math.ceil(ms));
      },
      readNote: async () => (await redis.get(note)) ?? undefined,
      async writeNote(text) {
        await (text === undefined ? redis.del(note) : redis.set(note, text, "EX", NOTE_KEPT_S));
      },
    });
  } finally {
    clearInterval(renewing);
    await redis.eval(RELEASE, 1, lease, holder);
  }
}
