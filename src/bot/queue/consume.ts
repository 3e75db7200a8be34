import { DelayedError, type Job as Entry, UnrecoverableError, Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import { FatalError, PostponedError } from "./errors.js";
import { type Job, type Lane, parseJob } from "./job.js";
import { type JobLock, withJobLock } from "./job-lock.js";
import { KEY_PREFIX } from "./redis.js";

export interface JobConsumer {
  /** Returns the outcome as one word, for logs and metrics. */
  handle(job: Job, lock: JobLock, log: Logger): Promise<string>;
  /** Runs before the job is marked as failed, so a crash cannot skip it. */
  onFinalFailure(job: Job, cause: string): Promise<void>;
  observe(kind: string, outcome: string, seconds: number): void;
}

export interface ConsumerOptions {
  readonly concurrency: number;
  readonly attempts: number;
  /** The delay after the first failed attempt. It doubles with each failure. */
  readonly retryMs: number;
  /** How long a worker may be unresponsive before its job is given to another worker. */
  readonly leaseMs: number;
}

const MAX_CRASHES = 5;
const MAX_BACKOFF_MS = 3_600_000;

/** Processes a lane's jobs. The returned function stops taking jobs, and waits for the running ones. */
export function consume(
  redis: Redis,
  lane: Lane,
  options: ConsumerOptions,
  consumer: JobConsumer,
  root: Logger,
): () => Promise<void> {
  async function attempt(entry: Entry<Partial<Job>>, log: Logger): Promise<{ outcome: string; error?: Error }> {
    let job: Job | undefined;
    try {
      const parsed = parseJob(entry.data);
      job = parsed;
      if (entry.stalledCounter > MAX_CRASHES) throw new FatalError("The worker crashed on every attempt.");
      return { outcome: await withJobLock(redis, job, options.leaseMs, (lock) => consumer.handle(parsed, lock, log)) };
    } catch (err) {
      const cause = err instanceof Error ? err.message : String(err);
      if (err instanceof PostponedError) {
        log.info({ waitMs: err.waitMs }, `Job postponed. ${cause}`);
        await entry.moveToDelayed(Date.now() + err.waitMs, entry.token);
        return { outcome: "postponed", error: new DelayedError() };
      }
      if (!(err instanceof FatalError) && entry.attemptsMade + 1 < options.attempts) {
        log.warn({ err }, "Job will be retried");
        return { outcome: "retried", error: new Error(cause) };
      }
      log.error({ err }, "Job failed");
      if (job) await consumer.onFinalFailure(job, cause);
      return { outcome: "failed", error: new UnrecoverableError(cause) };
    }
  }

  async function run(entry: Entry<Partial<Job>>): Promise<void> {
    const { delivery, repository } = entry.data;
    const log = root.child({ delivery, repository: repository?.name, job: entry.id, attempt: entry.attemptsMade + 1 });
    const started = performance.now();
    const { outcome, error } = await attempt(entry, log);
    const seconds = (performance.now() - started) / 1000;
    consumer.observe(entry.name, outcome, seconds);
    if (error) throw error;
    log.info({ outcome, seconds }, "Job done");
  }

  const backoffStrategy = (attempts: number) =>
    Math.round(Math.min(options.retryMs * 2 ** (attempts - 1), MAX_BACKOFF_MS) * (0.75 + Math.random() / 2));
  const worker = new Worker(lane, run, {
    connection: redis,
    prefix: KEY_PREFIX,
    concurrency: options.concurrency,
    lockDuration: options.leaseMs,
    stalledInterval: options.leaseMs / 2,
    runRetryDelay: 1000,
    // Above this count, BullMQ would fail a job without calling us, and its check run would never complete.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    settings: { backoffStrategy },
  });
  worker.on("error", (err) => root.debug({ err }, "The queue reported an error"));
  worker.on("stalled", (job) => root.warn({ job }, "A job's worker stopped responding, so the job will run again"));
  return () => worker.close();
}
