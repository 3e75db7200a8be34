import { setTimeout as sleep } from "node:timers/promises";
import { createAppAuth } from "@octokit/auth-app";
import { RequestError } from "@octokit/request-error";
import { Octokit } from "@octokit/rest";
import { rateLimitOf, unless } from "./errors.js";

export interface AppCredentials {
  readonly appId: number;
  readonly privateKey: string;
  readonly apiUrl: string;
}

/** Runs before each request, and throws if the request must not be sent. */
export type Gate = () => Promise<void>;

/** A repository, with a client whose token opens that repository alone. */
export interface Repo {
  readonly api: Octokit;
  /** To spread into a request's parameters. */
  readonly at: { readonly owner: string; readonly repo: string };
  readonly id: number;
  readonly defaultBranch: string;
  readonly cloneUrl: string;
  readonly bot: Bot;
  readonly gate: Gate;
  token(): Promise<string>;
  /** A client that can read the contents of another repository of this owner, if that is public or has the app. */
  sibling(name: string): Promise<Octokit>;
}

export interface Bot {
  readonly appId: number;
  readonly login: string;
}

export interface GitHubApp {
  /** Undefined if the app has lost access to the repository, or it is archived. */
  open(installation: number, repositoryId: number, gate: Gate): Promise<Repo | undefined>;
}

const PERMISSIONS = { contents: "write", pull_requests: "write", checks: "write", issues: "read" } as const;
const TOKEN_USE_MS = 50 * 60_000;
const REQUEST_TIMEOUT_MS = 30_000;
const QUICK_RETRIES_MS = [200, 1000];

export function connectApp(credentials: AppCredentials): GitHubApp {
  let bot: Bot | undefined;

  async function open(installation: number, id: number, gate: Gate): Promise<Repo | undefined> {
    const { apps } = appClient(credentials, gate).rest;
    const grantRepo = async () => {
      const scope = { installation_id: installation, repository_ids: [id], permissions: PERMISSIONS };
      return { ...(await apps.createInstallationAccessToken(scope)).data, since: Date.now() };
    };
    // 403: suspended. 404: uninstalled. 422: the repository has left the installation.
    const first = await unless([403, 404, 422], grantRepo());
    const [repository] = first?.repositories ?? [];
    if (!first || !repository || repository.archived) return undefined;
    bot ??= { appId: credentials.appId, login: `${(await apps.getAuthenticated()).data?.slug}[bot]` };

    let grant = first;
    const token = async () => {
      if (Date.now() - grant.since > TOKEN_USE_MS) grant = await grantRepo();
      return grant.token;
    };
    const api = client(credentials.apiUrl, gate, token);
    const sibling = async (name: string) => {
      const scope = { installation_id: installation, repositories: [name], permissions: { contents: "read" as const } };
      const other = await unless([422], apps.createInstallationAccessToken(scope));
      return other ? client(credentials.apiUrl, gate, async () => other.data.token) : api;
    };
    const at = { owner: repository.owner.login, repo: repository.name };
    const { default_branch: defaultBranch, clone_url: cloneUrl } = repository;
    return { api, at, id, defaultBranch, cloneUrl, bot, gate, token, sibling };
  }

  return { open };
}

/** A client that acts as the app itself. */
export function appClient({ appId, privateKey, apiUrl }: AppCredentials, gate: Gate = async () => {}): Octokit {
  const auth = createAppAuth({ appId, privateKey });
  return client(apiUrl, gate, async () => (await auth({ type: "app" })).token);
}

function client(baseUrl: string, gate: Gate, token: () => Promise<string>): Octokit {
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
    // A write that failed may still have happened. It is left to the job's next attempt, which looks first.
    const repeatable = options.method === "GET" || options.url.endsWith("/access_tokens");
    for (let retries = 0; ; retries++) {
      await gate();
      options.headers.authorization = `Bearer ${await token()}`;
      try {
        const response = await send(options);
        // Octokit hands over a body that broke off as text, and a list would then read as empty.
        if (typeof response.data !== "string" || response.status > 201) return response;
        throw new RequestError("The response broke off.", 502, { request: { ...options, headers: {} } });
      } catch (error) {
        if (!(error instanceof RequestError)) throw error;
        const limit = rateLimitOf(error.status, error.response?.headers ?? {}, error.message);
        if (limit) throw limit;
        const pause = repeatable && error.status >= 500 ? QUICK_RETRIES_MS[retries] : undefined;
        if (pause === undefined) throw described(error, `${options.method} ${options.url}`);
        await sleep(pause);
      }
    }
  });
  return octokit;
}

/** A fresh error, since Octokit's holds the request and the response. */
function described(error: RequestError, route: string): Error {
  const outcome = error.response ? `GitHub answered ${error.status} to ${route}` : `${route} got no answer from GitHub`;
  return Object.assign(new Error(`${outcome}: ${error.message.slice(0, 300)}`), { status: error.status });
}
