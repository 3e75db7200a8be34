import { Redis } from "ioredis";
import type { Logger } from "pino";

export const KEY_PREFIX = "fix-tests";

/**
 * `address` is a URL or the path of a socket. While Redis is away, a `patient` connection holds its commands, as a
 * worker's must, and a `prompt` one fails them, so that a webhook is refused in time.
 */
export function connectRedis(address: string, temper: "patient" | "prompt", log: Logger): Redis {
  const redis = new Redis(address, {
    retryStrategy: (attempt) => Math.min(attempt * 100, 2000),
    ...(temper === "patient" ? { maxRetriesPerRequest: null } : { maxRetriesPerRequest: 0, enableOfflineQueue: false }),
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

/** A connection that is open can still hang, and BullMQ waits without end for its first one. */
export async function inTime<Value>(ms: number, command: Promise<Value>): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Redis did not answer within ${ms} ms.`)), ms);
  });
  try {
    return await Promise.race([command, late]);
  } finally {
    clearTimeout(timer);
  }
}
