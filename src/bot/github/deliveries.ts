import type { Octokit } from "@octokit/rest";
import { ignoreStatus } from "./errors.js";

/** GitHub keeps a delivery for three days. */
export const DELIVERIES_KEPT_MS = 3 * 24 * 3_600_000;

/** Requests redelivery of each webhook sent after `since` that never succeeded. Returns their delivery ids. */
export async function redeliverFailed(app: Octokit, since: number): Promise<string[]> {
  const failed = new Map<string, number | bigint>();
  const succeeded = new Set<string>();
  for await (const { data } of app.paginate.iterator(app.rest.apps.listWebhookDeliveries, { per_page: 100 })) {
    const recent = data.filter(({ delivered_at }) => Date.parse(delivered_at) >= since);
    for (const { guid, id, status_code } of recent) {
      if (status_code >= 200 && status_code < 300) succeeded.add(guid);
      else failed.set(guid, id);
    }
    // The list is sorted newest first.
    if (recent.length < data.length) break;
  }
  const lost = [...failed].filter(([guid]) => !succeeded.has(guid)).reverse();
  for (const [, id] of lost) {
    // An id can exceed 2^53, so do not convert it to a number. 4xx: the delivery has expired.
    await ignoreStatus([400, 404, 422], app.request(`POST /app/hook/deliveries/${id}/attempts`));
  }
  return lost.map(([guid]) => guid);
}
