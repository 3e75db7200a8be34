// fix-tests: scenario-name-ok
import { randomUUID } from "node:crypto";
import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { hold } from "../support/bot.js";
import { PROJECT, unsorted } from "../support/bot-project.js";
import { MANIFEST } from "../support/github/access.js";
import { Deployment, until } from "../support/service.js";

let bot: Deployment;

beforeEach(async () => {
  bot = await Deployment.prepare();
});

afterEach(async () => {
  await bot.stop();
  expect(bot.github.violations).toEqual([]);
});

describe("npm start", () => {
  it("is a whole install, with probes, metrics and tagged logs, that drains on SIGTERM", async () => {
    const server = bot.receiveAt(await bot.launch(["npm", "start", "--silent"], {}, process.cwd()).ready());
    try {
      const repo = bot.github.host(PROJECT);
      repo.push("main", unsorted("new"));
      await bot.settled();
      expect(await server.metric(/^fix_tests_jobs_total\{kind="sync",outcome="proposed"/)).toBe(1);
      expect(await server.metric(/^fix_tests_job_seconds_sum/)).toBeGreaterThan(0);
      expect(server.lines.map((line) => JSON.parse(line))).toEqual(
        expect.arrayContaining(
          ["Job queued", "Job done"].map((msg) =>
            expect.objectContaining({ msg, delivery: bot.github.webhooks.attempts[0].guid }),
          ),
        ),
      );

      const reached = hold(bot.github, "git/fetch");
      const sha = repo.push("main", unsorted("second"));
      const release = await reached;
      server.child.kill("SIGTERM");
      await server.logged({ role: "worker", msg: "Draining" });
      release();
      expect(await server.exited).toBe(0);
      expect(repo.checksOn(sha)).toMatchObject([{ status: "completed" }]);
    } finally {
      await server.stop();
    }
  });

  it("keeps its jobs when it is killed, and replaces a worker that dies", async () => {
    const server = await bot.serve("start", { FIX_TESTS_DEBOUNCE_MS: "5000" });
    const second = bot.run(["start"]);
    expect(await second.exited).toBe(2);
    expect(second.lines.join()).toContain("Another fix-tests is running");

    const repo = bot.github.host(PROJECT);
    repo.push("main", unsorted("new"));
    await until("the answer", () => bot.github.webhooks.attempts[0]?.status === 200);
    await server.stop("SIGKILL");
    const next = await bot.serve("start");
    await bot.settled();
    expect(repo.botPulls).toHaveLength(1);

    process.kill(next.logs.find(({ role }) => role === "worker").pid, "SIGKILL");
    const sha = repo.push("main", unsorted("second"));
    await bot.settled();
    expect(repo.checksOn(sha)).toHaveLength(1);
  });

  it.each([
    [{ WEBHOOK_SECRET: undefined }, "WEBHOOK_SECRET is not set"],
    [{ WEBHOOK_SECRET: " " }, "WEBHOOK_SECRET is not set"],
    [{ APP_ID: undefined }, "APP_ID is not set"],
    [{ PRIVATE_KEY: "secret" }, "PRIVATE_KEY is not a private key"],
    [{ FIX_TESTS_CONCURRENCY: "many" }, "FIX_TESTS_CONCURRENCY must be a whole number"],
    [{ FIX_TESTS_SANDBOX: "off", FIX_TESTS_ALLOW_RUN: "*" }, "needs the sandbox"],
    [{ FIX_TESTS_SANDBOX_PATHS: tmpdir() }, "which every job can read"],
  ])("with %o exits with a clear message", async (env, message) => {
    const service = bot.run(["start"], env);
    expect(await service.exited).toBe(2);
    expect(service.lines.join("\n")).toContain(message);
    expect(service.lines.join("\n")).not.toMatch(/^\s+at /m);
  });
});

describe("a worker that cannot sandbox", () => {
  it("refuses to start, unless the operator opts out", async () => {
    const bin = join(tmpdir(), randomUUID(), "bin");
    mkdirSync(bin, { recursive: true });
    writeFileSync(join(bin, "bwrap"), "#!/bin/sh\necho 'bwrap: No permissions to create a namespace' >&2\nexit 1\n");
    chmodSync(join(bin, "bwrap"), 0o755);
    const env = { FIX_TESTS_SANDBOX_PATHS: join(bin, "..") };
    const refusing = bot.run(["start"], env);
    expect(await refusing.exited).toBe(2);
    expect(refusing.lines.join("\n")).toMatch(/cannot start a sandbox.*No permissions[\s\S]*FIX_TESTS_SANDBOX=off/);

    await bot.serve("start", { ...env, FIX_TESTS_SANDBOX: "off" });
    const repo = bot.github.host(PROJECT);
    repo.push("main", unsorted("new"));
    await bot.settled();
    rmSync(join(bin, ".."), { recursive: true });
    expect(repo.botPulls).toHaveLength(1);
  });
});

describe("the webhook server", () => {
  it("turns away a wrong signature, broken JSON and an oversized payload", async () => {
    await bot.redis();
    await bot.serve("serve");
    const { webhooks } = bot.github;
    const post = async (signed: string, body = signed) => {
      const headers = webhooks.headersFor({ guid: randomUUID(), event: "push", payload: signed });
      return (await fetch(webhooks.url ?? "", { method: "POST", headers, body })).status;
    };
    expect([await post("{}", "{ }"), await post("{")]).toEqual([401, 400]);
    // The server may close the connection before the client has sent it all.
    expect(await post(" ".repeat(26 * 2 ** 20)).catch(() => 413)).toBe(413);
    expect(await bot.server.metric(/^fix_tests_deliveries_total.*413/)).toBe(1);
  });

  it("replays GitHub's example payloads without an error", async () => {
    await bot.serve("start");
    const repo = bot.github.host(PROJECT, { owner: "Codertocat", name: "Hello-World" });
    repo.openPull("first", {}, { draft: true });
    repo.openPull("changes", unsorted("new"), { draft: true });
    const definitions = createRequire(import.meta.url)("@octokit/webhooks-examples");
    const statuses = [];
    for (const event of [...MANIFEST.default_events, "installation", "installation_repositories", "ping"]) {
      for (const example of definitions.find(({ name }) => name === event).examples) {
        // As it is, and then as if it were about a repository that has the app.
        const hosted = { installation: { id: repo.installation }, repository: { ...example.repository, id: repo.id } };
        for (const payload of [example, { ...example, ...hosted }]) {
          statuses.push(
            await bot.github.webhooks.send({ guid: randomUUID(), event, payload: JSON.stringify(payload) }),
          );
        }
      }
    }
    await bot.settled();
    expect(statuses.length).toBeGreaterThan(100);
    expect(new Set(statuses)).toEqual(new Set([200]));
    expect(bot.server.logs.filter(({ level, msg }) => level !== "info" && /^(Job|The)/.test(msg))).toEqual([]);
    expect(bot.server.logs.filter(({ msg }) => msg === "Job queued").length).toBeGreaterThan(20);
  });
});

describe("fix-tests register", () => {
  it("creates the app from app.yml, and writes a .env that starts the service", async () => {
    const unset = { APP_ID: undefined, PRIVATE_KEY: undefined, WEBHOOK_SECRET: undefined };
    const args = ["register", "--url", "https://bot.example.com/", "--org", "acme", "--port", "0"];
    const guide = bot.run(args, unset);
    const [address] = await until("the guide", () => /http:\S+/.exec(guide.lines.join()));
    const html = await (await fetch(address)).text();
    const attribute = (name: string) =>
      new RegExp(`${name}="([^"]*)"`).exec(html)[1].replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

    expect((await fetch(new URL("/done?code=1&state=forged", address))).status).toBe(400);
    expect(attribute("action")).toContain(`${bot.github.url}/organizations/acme/settings/apps/new`);
    const body = new URLSearchParams({ manifest: attribute("value") });
    const created = await fetch(attribute("action"), { method: "POST", body, redirect: "manual" });
    const done = await fetch(created.headers.get("location"), { redirect: "manual" });
    expect(done.headers.get("location")).toMatch(/fix-tests\/installations\/new$/);
    expect(await guide.exited).toBe(0);

    expect([...bot.github.manifests.values()]).toEqual([
      expect.objectContaining({
        public: false,
        hook_attributes: { url: "https://bot.example.com/api/github/webhooks" },
        default_permissions: {
          checks: "write",
          contents: "write",
          pull_requests: "write",
          issues: "read",
          metadata: "read",
        },
      }),
    ]);
    const file = join(bot.data, ".env");
    const written = readFileSync(file, "utf8");
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(await bot.run(args, unset).exited).toBe(2);
    expect(readFileSync(file, "utf8")).toBe(written);

    await bot.serve("start", unset);
    const repo = bot.github.host(PROJECT);
    repo.push("main", unsorted("new"));
    await bot.settled();
    expect(repo.botPulls).toHaveLength(1);
  });
});
