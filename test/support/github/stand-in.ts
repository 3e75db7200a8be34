import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { Access, authorise } from "./access.js";
import type { Files } from "./git.js";
import { serveGit } from "./git-transport.js";
import { HostedRepo } from "./hosted-repo.js";
import { type Call, OPERATIONS } from "./operations.js";
import { RateLimits } from "./rate-limits.js";
import { APP, demand, found, nextId, Refusal } from "./records.js";
import { matchOperation } from "./schema.js";
import { Webhooks } from "./webhooks.js";

interface Answer {
  status: number;
  headers?: Record<string, string>;
  body: string | Buffer;
}

export interface Seen {
  /** An id from GitHub's description, `git/fetch` or `git/push`. */
  operation: string;
  repo: HostedRepo | undefined;
  body: Call["body"];
}

/** Fails a request. With `applied`, GitHub has done the work all the same. */
export interface Fault {
  status: number;
  applied?: boolean;
}

/**
 * GitHub Enterprise Server on loopback, as far as fix-tests uses it. It is strict: whatever GitHub would refuse of a
 * correct client is refused here and listed in `violations`.
 */
export class StandIn {
  url = "";
  readonly access = new Access();
  readonly webhooks = new Webhooks(randomUUID());
  readonly rateLimits = new RateLimits();
  readonly repos: HostedRepo[] = [];
  readonly violations: string[] = [];
  readonly seen: Omit<Seen, "body">[] = [];
  /** What browsers have posted to create an app, by the code that they got. */
  readonly manifests = new Map<string, Call["body"]>();
  signsCommits = true;
  /** Sees each request first. It may act, wait, or fail the request. */
  intercept: (request: Seen) => Fault | undefined | Promise<Fault | undefined> = () => undefined;

  private readonly dir = mkdtempSync(join(tmpdir(), "stand-in-"));
  private readonly server = createServer({ keepAliveTimeout: 60_000 }, async (request, response) => {
    const { status, headers, body } = await this.answer(request).catch((error) => this.refusal(error));
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(body);
  });

  static async start(): Promise<StandIn> {
    const github = new StandIn();
    await once(github.server.listen(0, "127.0.0.1"), "listening");
    github.url = `http://127.0.0.1:${(github.server.address() as AddressInfo).port}`;
    return github;
  }

  stop(): void {
    this.server.close().closeAllConnections();
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 3 });
  }

  /** What the service needs in its environment to be this app. */
  get credentials() {
    return {
      APP_ID: `${APP.id}`,
      PRIVATE_KEY: `${this.access.keys.privateKey.export({ type: "pkcs1", format: "pem" })}`,
      WEBHOOK_SECRET: this.webhooks.secret,
      GHE_HOST: new URL(this.url).host,
      GHE_PROTOCOL: "http",
    };
  }

  /** The same, for a client in this process. */
  get app() {
    return { appId: APP.id, privateKey: this.credentials.PRIVATE_KEY, apiUrl: `${this.url}/api/v3` };
  }

  /** Each owner is an installation. The first commit sends no webhook, as if it came before the app. */
  host(files: Files, { owner = `owner${nextId()}`, name = "project" } = {}): HostedRepo {
    const installation = this.repos.find((repo) => repo.owner === owner)?.installation ?? nextId();
    const repo = new HostedRepo(this, owner, name, installation, join(this.dir, `${nextId()}.git`));
    repo.push("main", files, { silent: true });
    this.repos.push(repo);
    return repo;
  }

  emit(event: string, payload: object): void {
    this.webhooks.emit(event, payload);
  }

  convertManifest(code: string) {
    found(this.manifests.get(code));
    const { PRIVATE_KEY: pem, WEBHOOK_SECRET: webhook_secret } = this.credentials;
    return { ...APP, pem, webhook_secret, html_url: `${this.url}/github-apps/${APP.slug}` };
  }

  private async answer(request: IncomingMessage): Promise<Answer> {
    const [url, body] = [new URL(request.url ?? "", this.url), await buffer(request)];
    if (url.pathname.startsWith("/api/v3/"))
      return this.api(request, url, body.length > 0 ? JSON.parse(`${body}`) : {});
    if (url.pathname.endsWith("/settings/apps/new")) return this.acceptManifest(url, new URLSearchParams(`${body}`));

    const [, fullName, path = ""] = found(/^\/(.+)\.git(\/.+)$/.exec(url.pathname) ?? false);
    const [user, token] = `${Buffer.from(request.headers.authorization?.slice(6) ?? "", "base64")}`.split(":");
    demand(user === "x-access-token", "Invalid username or token", 401);
    const pushes = request.url?.includes("git-receive-pack");
    const repo = authorise(
      this.access.grantOf(token),
      this.named(fullName),
      pushes ? "contents:write" : "contents:read",
    );
    const seen = { operation: pushes ? "git/push" : "git/fetch", repo, body: {} };
    return this.withFaults(seen, () => serveGit(repo, request, url, path, body));
  }

  private api({ method = "", headers }: IncomingMessage, url: URL, body: Call["body"]): Promise<Answer> {
    const { id, params } = matchOperation(method, url.pathname.slice("/api/v3".length), url.searchParams, body);
    const [needs, act, listKey] = OPERATIONS[id];
    demand(headers["user-agent"], "Requests need a User-Agent", 403);
    if (needs === "app") this.access.requireApp(headers.authorization);
    const anonymous = needs === "app" || needs === "nothing";
    const grant = anonymous ? undefined : this.access.grantOf(headers.authorization?.split(" ")[1]);
    if (grant) this.rateLimits.admit(grant.installation, method !== "GET");
    const repo =
      grant && params.repo ? authorise(grant, this.named(`${params.owner}/${params.repo}`), needs) : undefined;

    return this.withFaults({ operation: id, repo, body }, async () => {
      const result = act({ github: this, repo: repo as HostedRepo, params, body });
      if (Array.isArray(result)) return pageOf(result, url, id === "apps/list-webhook-deliveries", listKey);
      return { status: method === "POST" ? 201 : 200, body: jsonOf(result) };
    });
  }

  private async withFaults(seen: Seen, act: () => Promise<Answer>): Promise<Answer> {
    this.seen.push({ operation: seen.operation, repo: seen.repo });
    const fault = await this.intercept(seen);
    if (!fault) return act();
    if (fault.applied) await act();
    throw new Refusal(fault.status, "Server Error");
  }

  private acceptManifest(url: URL, form: URLSearchParams): Answer {
    const [code, manifest] = [randomUUID(), JSON.parse(form.get("manifest") ?? "")];
    demand(manifest.url && manifest.hook_attributes?.url && manifest.name.length <= 34, "Invalid manifest");
    this.manifests.set(code, manifest);
    const location = `${manifest.redirect_url}?code=${code}&state=${url.searchParams.get("state")}`;
    return { status: 302, headers: { location }, body: "" };
  }

  private refusal(error: Error): Answer {
    const { status, headers, message, violation } =
      error instanceof Refusal ? error : new Refusal(500, `${error.stack}`, true);
    // A worker that is killed leaves its request unfinished.
    if (violation && error.message !== "aborted") this.violations.push(message);
    return { status, headers, body: jsonOf({ message }) };
  }

  private named(fullName: string | undefined): HostedRepo | undefined {
    return this.repos.find((repo) => repo.fullName === fullName);
  }
}

function pageOf(items: unknown[], url: URL, byCursor: boolean, listKey: string | undefined): Answer {
  const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), 100);
  // A cursor counts from the oldest item, so it holds while newer ones arrive.
  const [page, left] = [
    Number(url.searchParams.get("page") ?? 1),
    Number(url.searchParams.get("cursor") ?? items.length),
  ];
  const start = byCursor ? items.length - left : (page - 1) * size;
  const next = new URL(url);
  next.searchParams.set(byCursor ? "cursor" : "page", `${byCursor ? left - size : page + 1}`);
  const shown = items.slice(start, start + size);
  return {
    status: 200,
    headers: start + size < items.length ? { link: `<${next}>; rel="next"` } : {},
    body: jsonOf(listKey ? { total_count: items.length, [listKey]: shown } : shown),
  };
}

function jsonOf(value: unknown): string {
  const text = JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `bigint:${item}` : item));
  return text.replace(/"bigint:(\d+)"/g, "$1");
}
