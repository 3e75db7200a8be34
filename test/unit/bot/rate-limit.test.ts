import { afterEach, expect, it, vi } from "vitest";
import { rateLimitOf } from "../../../src/bot/github/errors.js";

afterEach(() => vi.useRealTimers());

it.each([
  [403, { "retry-after": "7", "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1300" }, "", 7000],
  [403, { "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1300" }, "", 300_000],
  [403, { "x-ratelimit-remaining": "12" }, "You have exceeded a secondary rate limit", 60_000],
  [429, {}, "", 60_000],
  [403, { "x-ratelimit-remaining": "12" }, "Resource not accessible by integration", undefined],
  [404, { "x-ratelimit-remaining": "0" }, "", undefined],
])("reads the pause from %i %o %s", (status, headers, message, waitMs) => {
  vi.useFakeTimers({ now: 1_000_000 });
  expect(rateLimitOf(status, headers, message)?.waitMs).toBe(waitMs);
});
