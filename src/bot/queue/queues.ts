import { randomUUID } from "node:crypto";
import { type JobsOptions, Queue } from "bullmq";
import type { Redis } from "ioredis";
import { type Job, keyOf, LANES, type Lane, laneOf } from "./job.js";
import { KEY_PREFIX } from "./redis.js";

export type Queues = ReturnType<typeof openQueues>;

const DAY_S = 86_400;
const SHARE_WINDOW_S = 600;
const LOWEST_PRIORITY = 2 ** 20;

const COMMON: JobsOptions = {
  // The worker decides which attempt is the last, because it must report the failure first.
  attempts: 1000,
  backoff: { type: "custom" },
  removeOnFail: { age: 14 * DAY_S, count: 10_000 },
};

export function openQueues(redis: Redis, debounceMs: number) {
  // The connection reports its own errors.
  const open = (lane: Lane) => new Queue<Job>(lane, { connection: redis, prefix: KEY_PREFIX }).on("error", () => {});
  const queues = { work: open("work"), replies: open("replies") };

  /** Fair scheduling: an installation's n-th recent job runs after the first n - 1 jobs of all other installations. */
  async function priorityOf({ installation }: Job): Promise<number> {
    const key = `${KEY_PREFIX}:share:${installation}:${Math.floor(Date.now() / 1000 / SHARE_WINDOW_S)}`;
    const [count] = await Promise.all([redis.incr(key), redis.expire(key, SHARE_WINDOW_S)]);
    return Math.min(count, LOWEST_PRIORITY);
  }

  function idOptionsFor(job: Job): JobsOptions {
    if (job.task.kind === "give-up") return { jobId: `give-up-${randomUUID()}`, removeOnComplete: true };
    if (job.task.kind === "sync" && !job.task.request) {
      // A burst of events becomes one job. An event that arrives while that job runs adds one more.
      const deduplication = { id: keyOf(job), replace: true, keepLastIfActive: true };
      return { jobId: `sync-${randomUUID()}`, deduplication, delay: debounceMs, removeOnComplete: true };
    }
    // A user's request runs only once. Keep its id for as long as GitHub can redeliver it.
    const jobId = [job.task.kind, ...("source" in job.task ? [job.task.source] : []), job.delivery].join("-");
    return { jobId: jobId.replaceAll(":", "-"), removeOnComplete: { age: 3 * DAY_S, count: 10_000 } };
  }

  async function depthsOf(lane: Lane) {
    const counts = await queues[lane].getJobCounts("waiting", "prioritized", "delayed", "active", "failed");
    const { waiting = 0, prioritized = 0, delayed = 0, active = 0, failed = 0 } = counts;
    const states = { waiting: waiting + prioritized, delayed, active, failed };
    return Object.entries(states).map(([state, jobs]) => ({ lane, state, jobs }));
  }

  async function failedIn(lane: Lane) {
    return (await queues[lane].getFailed()).map((entry) => ({
      id: entry.id ?? "",
      // Not validated, because the job may have failed for having another format version.
      data: entry.data as Partial<Job>,
      failedAt: new Date(entry.finishedOn ?? entry.timestamp),
      cause: entry.failedReason,
      async retry() {
        // BullMQ can reset the attempts, but has no option to reset the stalled counter.
        await redis.hdel(queues[lane].toKey(entry.id ?? ""), "stc");
        await entry.retry("failed", { resetAttemptsMade: true, resetAttemptsStarted: true });
      },
    }));
  }

  return {
    /** Resolves once Redis has stored the job. It is safe to add the same delivery twice. */
    async add(job: Job) {
      const options = { ...COMMON, ...idOptionsFor(job), priority: await priorityOf(job) };
      await queues[laneOf(job)].add(job.task.kind, job, options);
    },
    depths: async () => (await Promise.all(LANES.map(depthsOf))).flat(),
    failed: async () => (await Promise.all(LANES.map(failedIn))).flat(),
  };
}
