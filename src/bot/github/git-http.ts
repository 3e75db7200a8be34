import type { HttpClient } from "isomorphic-git";
import http from "isomorphic-git/http/node";
import { UserError } from "../../engine/errors.js";
import { MEGABYTE } from "../../workspace/limits.js";
import type { Repo } from "./client.js";
import { rateLimitOf } from "./errors.js";

const TIMEOUT_MS = 10 * 60_000;

/**
 * The HTTP client for git requests to one repository. The token is sent in a header, so it is never in a URL or on
 * disk. Each response is read in full, because isomorphic-git can mistake a truncated stream for a short one.
 */
export function gitHttp(
  repo: Pick<Repo, "beforeRequest" | "token">,
  maxBytes: number,
  timeoutMs = TIMEOUT_MS,
): HttpClient {
  return {
    async request(request) {
      await repo.beforeRequest();
      const authorization = `Basic ${Buffer.from(`x-access-token:${await repo.token()}`).toString("base64")}`;
      const headers = { ...request.headers, authorization };
      // Without `timeout`, the request gets the 5 s idle timeout of Node's default agent, and is aborted when it fires.
      const limits = { fetchOptions: { timeout: timeoutMs }, signal: AbortSignal.timeout(timeoutMs) };
      const response = await http.request({ ...request, headers, ...limits });
      const chunks: Uint8Array[] = [];
      let size = 0;
      for await (const chunk of response.body ?? []) {
        size += chunk.length;
        if (size > maxBytes) throw tooLargeError(maxBytes);
        chunks.push(chunk);
      }
      if (response.statusCode !== 200) {
        const limit = rateLimitOf(response.statusCode, response.headers ?? {}, Buffer.concat(chunks).toString());
        throw limit ?? new Error(`GitHub answered ${response.statusCode} to a git request.`);
      }
      return { ...response, body: streamOf(chunks) };
    },
  };
}

export function tooLargeError(maxBytes: number): UserError {
  const limit = `${Math.round(maxBytes / MEGABYTE)} MB`;
  return new UserError(`The repository is larger than this installation's limit of ${limit} (\`FIX_TESTS_CLONE_MB\`).`);
}

export async function* streamOf(chunks: readonly Uint8Array[]): AsyncIterableIterator<Uint8Array> {
  yield* chunks;
}
