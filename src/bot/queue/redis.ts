import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import type { Logger } from "pino";

export const KEY_PREFIX = "fix-tests";

/**
 * `address` is a URL or a socket path. `whenDown` says what happens to commands while Redis is down. Workers `wait`.
 * The server uses `fail`, so that it can reject a webhook before GitHub times out.
 */
export function connectRedis(address: string, whenDown: "wait" | "fail", log: Logger): Redis {
  const redis = new Redis(address, {
    retryStrategy: (attempt) => Math.min(attempt * 100, 2000),
    ...(whenDown === "wait" ? { maxRetriesPerRequest: null } : { maxRetriesPerRequest: 0, enableOfflineQueue: false }),
  });
  let reported = false;
  redis.on("ready", () => {
    reported = false;
  });
  redis.on("error", (err) => {
    if (!reported) log.warn({ err }, "Redis cannot be reached");
    reported = true;
  });
  return redis;
}

/** An open connection can still hang, and BullMQ waits forever for its first connection. */
export function withTimeout<Value>(ms: number, command: Promise<Value>): Promise<Value> {
  const timeout = sleep(ms, `Redis did not answer within ${ms} ms.`, { ref: false });
  return Promise.race([command, timeout.then((message) => Promise.reject(new Error(message)))]);
}
