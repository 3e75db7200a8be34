import { once } from "node:events";
import { UserError } from "../../engine/errors.js";
import { socketIn } from "../queue/private-redis.js";
import { openQueues, type Queues } from "../queue/queues.js";
import { connectRedis, withTimeout } from "../queue/redis.js";
import { readEnvironment } from "./environment.js";
import { createLog } from "./log.js";

export async function listFailed(format: "text" | "json"): Promise<string> {
  const jobs = (await withQueues((queues) => queues.failed())).map(({ id, failedAt, data, cause }) => {
    return { id, failedAt: failedAt.toISOString(), repository: data.repository?.name, delivery: data.delivery, cause };
  });
  if (format === "json") return JSON.stringify({ schemaVersion: 1, jobs }, undefined, 2);
  // A cause may contain text from a repository, so remove control characters.
  const lines = jobs.map(
    (job) => `${job.id}  ${job.failedAt}  ${job.repository}\n  ${job.cause.replace(/\p{C}/gu, " ")}`,
  );
  return lines.join("\n") || "No job has failed.";
}

export function retryFailed(ids: readonly string[] | "all"): Promise<string> {
  return withQueues(async (queues) => {
    const failed = await queues.failed();
    const unknown = ids === "all" ? undefined : ids.find((id) => !failed.some((job) => job.id === id));
    if (unknown) throw new UserError(`No failed job has the id ${unknown}. \`fix-tests jobs list\` shows them.`);
    const chosen = failed.filter(({ id }) => ids === "all" || ids.includes(id));
    for (const job of chosen) await job.retry();
    return `Queued again: ${chosen.length}.`;
  });
}

async function withQueues<Result>(use: (queues: Queues) => Promise<Result>): Promise<Result> {
  const env = readEnvironment();
  const address = env.FIX_TESTS_REDIS_URL ?? socketIn(env.FIX_TESTS_DATA, "redis");
  const redis = connectRedis(address, "fail", createLog({ ...env, LOG_LEVEL: "silent" }, "jobs"));
  try {
    await withTimeout(5000, once(redis, "ready")).catch((error: Error) => {
      const advice = "Start the service, and give this command the same FIX_TESTS_DATA or FIX_TESTS_REDIS_URL.";
      throw new UserError(`The queue cannot be reached: ${error.message}. ${advice}`);
    });
    return await use(openQueues(redis, env.FIX_TESTS_DEBOUNCE_MS));
  } finally {
    redis.disconnect();
  }
}
