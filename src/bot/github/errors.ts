export class RateLimitError extends Error {
  override readonly name = "RateLimitError";

  constructor(readonly waitMs: number) {
    super(`GitHub's rate limit was reached. Waiting ${Math.ceil(waitMs / 1000)} s.`);
  }
}

/** Something that the job read earlier has changed, so its result must not be published. */
export class OutdatedError extends Error {
  override readonly name = "OutdatedError";
}

/** Returns undefined instead of throwing if GitHub responds with one of these statuses. */
export async function ignoreStatus<Value>(
  statuses: readonly number[],
  request: Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof Error && "status" in error && statuses.includes(Number(error.status))) return undefined;
    throw error;
  }
}

type Headers = Readonly<Record<string, unknown>>;

const MINUTE = 60_000;

/** Returns an error with the time to wait, if the response reports a rate limit. */
export function rateLimitOf(status: number, headers: Headers, message: string): RateLimitError | undefined {
  if (status !== 403 && status !== 429) return undefined;
  const pause = (ms: number) => new RateLimitError(Number.isFinite(ms) ? Math.max(ms, 1000) : MINUTE);
  if (headers["retry-after"] !== undefined) return pause(Number(headers["retry-after"]) * 1000);
  if (headers["x-ratelimit-remaining"] === "0") return pause(Number(headers["x-ratelimit-reset"]) * 1000 - Date.now());
  // A secondary rate limit may have neither header. Only its message distinguishes it from a missing permission.
  return status === 429 || /rate limit/i.test(message) ? pause(MINUTE) : undefined;
}
