import { once } from "node:events";
import { UserError } from "../../engine/errors.js";
import { socketIn } from "../queue/private-redis.js";
import { type FailedJob, openQueues } from "../queue/queues.js";
import { connectRedis, withTimeout } from "../queue/redis.js";
import { readEnvironment } from "./environment.js";
import { createLog } from "./log.js";

export function listFailed(format: "text" | "json"): Promise<string> {
  return withFailed(async (failed) => {
    const rows = failed.map(({ id, failedAt, data, cause }) => {
      return {
        id,
        failedAt: failedAt.toISOString(),
        repository: data.repository?.name,
        delivery: data.delivery,
        cause,
      };
    });
    if (format === "json") return JSON.stringify({ schemaVersion: 1, jobs: rows }, undefined, 2);
    // A cause may contain text from a repository, so remove control characters.
    const lines = rows.map(({ id, failedAt, repository, cause }) => {
      return `${id}  ${failedAt}  ${repository}\n  ${cause.replace(/\p{C}/gu, " ")}`;
    });
    return lines.join("\n") || "No job has failed.";
  });
}

export function retryFailed(ids: readonly string[] | "all"): Promise<string> {
  return withFailed(async (failed) => {
    const unknown = ids === "all" ? undefined : ids.find((id) => !failed.some((job) => job.id === id));
    if (unknown) throw new UserError(`No failed job has the id ${unknown}. \`fix-tests jobs list\` shows them.`);
    const chosen = failed.filter(({ id }) => ids === "all" || ids.includes(id));
    for (const job of chosen) await job.retry();
    return `Queued again: ${chosen.length}.`;
  });
}

async function withFailed(use: (failed: readonly FailedJob[]) => Promise<string>): Promise<string> {
  const env = readEnvironment();
  const address = env.FIX_TESTS_REDIS_URL ?? socketIn(env.FIX_TESTS_DATA, "redis");
  const redis = connectRedis(address, "fail", createLog({ ...env, LOG_LEVEL: "silent" }, "jobs"));
  try {
    await withTimeout(5000, once(redis, "ready")).catch((error: Error) => {
      const advice = "Start the service, and give this command the same FIX_TESTS_DATA or FIX_TESTS_REDIS_URL.";
      throw new UserError(`The queue cannot be reached: ${error.message}. ${advice}`);
    });
    return await use(await openQueues(redis, env.FIX_TESTS_DEBOUNCE_MS).failed());
  } finally {
    redis.disconnect();
  }
}
