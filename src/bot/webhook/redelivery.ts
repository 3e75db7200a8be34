import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { type AppCredentials, appClient } from "../github/client.js";
import { DELIVERIES_KEPT_MS, redeliverFailed } from "../github/deliveries.js";
import { RateLimitError } from "../github/errors.js";

/** A delivery can appear late in GitHub's list, and our clock can differ from GitHub's. */
const OVERLAP_MS = 10 * 60_000;

/**
 * GitHub does not retry failed deliveries. This requests them again, now and at intervals, whenever `canQueue` is true.
 * Returns a function that stops it.
 */
export function keepRedelivering(
  credentials: AppCredentials,
  intervalMs: number,
  canQueue: () => Promise<boolean>,
  log: Logger,
): () => void {
  const app = appClient(credentials);
  let since = Date.now() - DELIVERIES_KEPT_MS;
  let stopped = false;

  /** Returns the delay before the next sweep. */
  async function sweep(): Promise<number> {
    if (!(await canQueue())) return Math.min(intervalMs, 1000);
    const started = Date.now();
    try {
      for (const delivery of await redeliverFailed(app, since)) log.info({ delivery }, "Asked for a redelivery");
      since = started - OVERLAP_MS;
    } catch (err) {
      log.warn({ err }, "Failed deliveries could not be looked up");
      if (err instanceof RateLimitError) return Math.max(err.waitMs, intervalMs);
    }
    return intervalMs;
  }

  async function loop(): Promise<void> {
    while (!stopped) await sleep(await sweep(), undefined, { ref: false });
  }

  void loop();
  return () => {
    stopped = true;
  };
}
