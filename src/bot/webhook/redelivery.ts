import type { Logger } from "pino";
import { type AppCredentials, appClient } from "../github/client.js";
import { DELIVERIES_KEPT_MS, redeliverFailed } from "../github/deliveries.js";
import { RateLimitError } from "../github/errors.js";

/** A delivery can show in GitHub's list late, and the two clocks can differ. */
const OVERLAP_MS = 10 * 60_000;

/**
 * GitHub does not repeat a delivery that failed. This looks for such deliveries now and at intervals, while `canQueue`
 * holds. The function that it gives stops it.
 */
export function keepRedelivering(
  credentials: AppCredentials,
  intervalMs: number,
  canQueue: () => Promise<boolean>,
  log: Logger,
): () => void {
  const app = appClient(credentials);
  let since = Date.now() - DELIVERIES_KEPT_MS;
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;

  /** Gives the time until the next sweep. */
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
    const pause = await sweep();
    if (!stopped) timer = setTimeout(loop, pause);
  }

  void loop();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
