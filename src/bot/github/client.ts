import { setTimeout as sleep } from "node:timers/promises";
import { createAppAuth } from "@octokit/auth-app";
import { RequestError } from "@octokit/request-error";
import { Octokit } from "@octokit/rest";
import { ignoreStatus, rateLimitOf } from "./errors.js";

export interface AppCredentials {
  readonly appId: number;
  readonly privateKey: string;
  readonly apiUrl: string;
}

/** Runs before each request. Throws if the request must not be sent. */
export type RequestGuard = () => Promise<void>;

/** A repository, with a client whose token is valid only for it. */
export interface Repo {
  readonly api: Octokit;
  /** Spread this into a request's parameters. */
  readonly params: { readonly owner: string; readonly repo: string };
  readonly id: number;
  readonly defaultBranch: string;
  readonly cloneUrl: string;
  readonly bot: { readonly appId: number; readonly login: string };
  readonly beforeRequest: RequestGuard;
  token(): Promise<string>;
  /** A client that can read another repository of the same owner, if it is public or has the app installed. */
  clientForRepo(name: string): Promise<Octokit>;
}

const PERMISSIONS = { contents: "write", pull_requests: "write", checks: "write", issues: "read" } as const;
const TOKEN_REFRESH_MS = 50 * 60_000;
const REQUEST_TIMEOUT_MS = 30_000;
const QUICK_RETRIES_MS = [200, 1000];

export function connectApp(credentials: AppCredentials) {
  let bot: Repo["bot"] | undefined;

  /** Undefined if the app has lost access to the repository, or it is archived. */
  async function open(installation: number, id: number, beforeRequest: RequestGuard): Promise<Repo | undefined> {
    const { apps } = appClient(credentials, beforeRequest).rest;
    const grantRepo = async () => {
      const scope = { installation_id: installation, repository_ids: [id], permissions: PERMISSIONS };
      return { ...(await apps.createInstallationAccessToken(scope)).data, since: Date.now() };
    };
    // 403: suspended. 404: uninstalled. 422: the repository has left the installation.
    const first = await ignoreStatus([403, 404, 422], grantRepo());
    const [repository] = first?.repositories ?? [];
    if (!first || !repository || repository.archived) return undefined;
    bot ??= { appId: credentials.appId, login: `${(await apps.getAuthenticated()).data?.slug}[bot]` };

    let grant = first;
    const token = async () => {
      if (Date.now() - grant.since > TOKEN_REFRESH_MS) grant = await grantRepo();
      return grant.token;
    };
    const api = client(credentials.apiUrl, beforeRequest, token);
    const clientForRepo = async (name: string) => {
      const scope = { installation_id: installation, repositories: [name], permissions: { contents: "read" as const } };
      const other = await ignoreStatus([422], apps.createInstallationAccessToken(scope));
      return other ? client(credentials.apiUrl, beforeRequest, async () => other.data.token) : api;
    };
    const params = { owner: repository.owner.login, repo: repository.name };
    const { default_branch: defaultBranch, clone_url: cloneUrl } = repository;
    return { api, params, id, defaultBranch, cloneUrl, bot, beforeRequest, token, clientForRepo };
  }

  return { open };
}

/** A client that is authenticated as the app, not as an installation. */
export function appClient({ appId, privateKey, apiUrl }: AppCredentials, beforeRequest = async () => {}): Octokit {
  const auth = createAppAuth({ appId, privateKey });
  return client(apiUrl, beforeRequest, async () => (await auth({ type: "app" })).token);
}

function client(baseUrl: string, beforeRequest: RequestGuard, token: () => Promise<string>): Octokit {
  const silent = () => {};
  const octokit = new Octokit({
    baseUrl,
    userAgent: "fix-tests",
    log: { debug: silent, info: silent, warn: silent, error: silent },
    request: {
      fetch: (url: string, init: RequestInit) =>
        fetch(url, { ...init, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) }),
    },
  });
  octokit.hook.wrap("request", async (send, options) => {
    // A failed write may still have been applied. Leave it to the job's next attempt, which reads the state first.
    const repeatable = options.method === "GET" || options.url.endsWith("/access_tokens");
    for (let retries = 0; ; retries++) {
      await beforeRequest();
      options.headers.authorization = `Bearer ${await token()}`;
      try {
        const response = await send(options);
        // Octokit returns a truncated JSON body as a string, which pagination would treat as an empty list.
        if (typeof response.data !== "string" || response.status > 201) return response;
        throw new RequestError("The response was incomplete.", 502, { request: { ...options, headers: {} } });
      } catch (error) {
        if (!(error instanceof RequestError)) throw error;
        const limit = rateLimitOf(error.status, error.response?.headers ?? {}, error.message);
        if (limit) throw limit;
        const pause = repeatable && error.status >= 500 ? QUICK_RETRIES_MS[retries] : undefined;
        if (pause === undefined) throw plainError(error, `${options.method} ${options.url}`);
        await sleep(pause);
      }
    }
  });
  return octokit;
}

/** Creates a new error, because Octokit's error contains the request, with its token, and the response. */
function plainError(error: RequestError, route: string): Error {
  const outcome = error.response ? `GitHub answered ${error.status} to ${route}` : `${route} got no answer from GitHub`;
  return Object.assign(new Error(`${outcome}: ${error.message.slice(0, 300)}`), { status: error.status });
}
