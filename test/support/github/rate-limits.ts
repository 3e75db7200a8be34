import { Refusal } from "./records.js";

export type LimitStyle = "retry-after" | "reset" | "unannounced";

const [MINUTE, HOUR] = [60_000, 3_600_000];
/** Requests that were already on their way when the limit was announced are nobody's fault. */
const GRACE = { ms: 1500, requests: 3 };

const BUDGETS = [
  { writesOnly: false, requests: 5000, window: HOUR, style: "reset" },
  { writesOnly: true, requests: 80, window: MINUTE, style: "retry-after" },
  { writesOnly: true, requests: 500, window: HOUR, style: "retry-after" },
] as const;

export class RateLimits {
  private readonly limits = new Map<number, { until: number; style: LimitStyle; told: number[] }>();
  private readonly history = new Map<number, { at: number; write: boolean }[]>();
  refused = 0;

  impose(installation: number, ms: number, style: LimitStyle): void {
    if ((this.limits.get(installation)?.until ?? 0) > Date.now()) return;
    this.limits.set(installation, { until: Date.now() + ms, style, told: [] });
  }

  /** Counts a request, or refuses it. To keep asking before the announced time is a violation. */
  admit(installation: number, write: boolean): void {
    const now = Date.now();
    const history = this.history.get(installation) ?? [];
    for (const { writesOnly, requests, window, style } of BUDGETS) {
      const counted = history.filter((past) => past.at > now - window && (past.write || !writesOnly));
      if (counted.length < requests || (writesOnly && !write)) continue;
      this.impose(installation, counted[0].at + window - now, style);
    }
    const limit = this.limits.get(installation);
    if (!limit || limit.until <= now) {
      history.push({ at: now, write });
      this.history.set(installation, history);
      return;
    }
    this.refused++;
    limit.told.push(now);
    const shouldKnow = limit.told.length > GRACE.requests && now > limit.told[0] + GRACE.ms;
    const headers = {
      "retry-after": { "retry-after": `${Math.ceil((limit.until - now) / 1000)}` },
      reset: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${Math.ceil(limit.until / 1000)}` },
      unannounced: {},
    }[limit.style];
    throw new Refusal(403, "You have exceeded a rate limit.", shouldKnow, headers);
  }
}
