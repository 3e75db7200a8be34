import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import { afterEach, describe, expect, it } from "vitest";
import { hold, onNext } from "../support/bot.js";
import { PROJECT, unsorted } from "../support/bot-project.js";
import { Deployment, type Running, until } from "../support/service.js";

let bot: Deployment;
let redis: Running;

/** A server and a Redis, apart, with no worker yet. */
async function deploy(env = {}) {
  bot = await Deployment.prepare(env);
  redis = await bot.redis();
  await bot.serve("serve");
  return bot.github.host(PROJECT);
}

afterEach(async () => {
  await bot.stop();
  expect(bot.github.violations).toEqual([]);
});

const waiting = () => bot.server.metric(/^fix_tests_queue_jobs.*"(waiting|delayed)"/);
const scratch = () => readdirSync(join(bot.data, "scratch"));

describe("a delivery", () => {
  it("fails while Redis is away, and is redelivered when it is back", async () => {
    const repo = await deploy();
    await bot.work();
    await redis.stop("SIGKILL");
    repo.openPull("feature", unsorted("new"));
    const delivery = await until("the answer", () =>
      bot.github.webhooks.attempts.find(({ event }) => event === "pull_request"),
    );
    expect(delivery.status).toBe(503);
    expect([(await bot.server.get("/healthz")).status, (await bot.server.get("/readyz")).status]).toEqual([200, 503]);

    await bot.redis();
    await bot.settled();
    expect(repo.botPulls).toHaveLength(1);
  });

  it("is not acknowledged by a Redis that hangs", async () => {
    const repo = await deploy();
    redis.child.kill("SIGSTOP");
    repo.push("main", unsorted("new"));
    expect(await until("the answer", () => bot.github.webhooks.attempts[0])).toMatchObject({ status: 503 });
  });

  it("that found no server is redelivered at the next start, from behind pages of others", async () => {
    const repo = await deploy({ FIX_TESTS_REDELIVER_MS: "3600000" });
    await bot.server.stop();
    repo.push("main", unsorted("new"));
    await until("the failure", () => bot.github.webhooks.undelivered.length > 0);
    const [failed] = bot.github.webhooks.attempts;
    for (let n = 1n; n <= 150n; n++)
      bot.github.webhooks.attempts.push({ ...failed, id: failed.id + n, guid: `${n}`, status: 200 });

    await Promise.all([bot.serve("serve"), bot.work()]);
    await bot.settled();
    expect(repo.botPulls).toHaveLength(1);
    expect(bot.github.webhooks.attempts.filter(({ redelivery }) => redelivery)).toMatchObject([{ guid: failed.guid }]);
  });
});

describe("the queue", () => {
  it("collapses a burst of pushes, and lets a quiet installation pass a busy one", async () => {
    const quiet = await deploy();
    const busy = bot.github.host(PROJECT);
    for (const name of ["a", "b", "c", "d", "e", "f"]) busy.openPull(name, { "README.md": name }, { draft: true });
    await until("the busy installation's jobs", async () => (await waiting()) === 6);
    const heads = ["a", "b", "c"].map((name) => quiet.push("main", unsorted(name)));
    await until("the deliveries", () => bot.github.webhooks.underWay === 0);
    expect(await waiting()).toBe(7);

    await bot.work({ FIX_TESTS_CONCURRENCY: "1" });
    await bot.settled();
    expect(quiet.checks).toMatchObject([{ head_sha: heads.at(-1) }]);
    expect(busy.checks.filter(({ id }) => id < quiet.checks[0].id).length).toBeLessThanOrEqual(3);

    const stored = readdirSync(join(bot.data, "appendonlydir"))
      .map((name) => readFileSync(join(bot.data, "appendonlydir", name), "latin1"))
      .join();
    expect(stored).toContain('"version":1');
    expect(stored).not.toContain("ghs_");
  });

  it("keeps a job of another version among the failed", async () => {
    await deploy();
    const queue = new Queue("work", { prefix: "fix-tests", connection: { path: bot.env.FIX_TESTS_REDIS_URL } });
    await queue.add("sync", { version: 2, delivery: "from-the-future" });
    await queue.close();
    await bot.work();
    await bot.settled();
    const listing = bot.run(["jobs", "list"]);
    await listing.exited;
    expect(listing.lines.join("\n")).toContain("reads jobs of version 1");
  });
});

describe("a job", () => {
  it("outlasts errors after which GitHub had done the work, and rate limits", async () => {
    const repo = await deploy();
    const { github } = bot;
    for (const write of ["checks/create", "git/push", "pulls/create", "issues/create-comment"]) {
      void onNext(github, write, () => ({ status: 502, applied: true }));
    }
    void onNext(github, "git/fetch", () => ({ status: 503 }));
    void onNext(github, "pulls/list", () => github.rateLimits.impose(repo.installation, 3000, "retry-after"));
    void onNext(github, "git/get-ref", () => github.rateLimits.impose(repo.installation, 3000, "reset"));
    await bot.work();
    const pull = repo.openPull("feature", unsorted("new"));
    repo.comment(pull, "/fix-tests");
    await bot.settled();

    expect(github.rateLimits.refused).toBeGreaterThanOrEqual(2);
    expect(repo.checks).toMatchObject([{ conclusion: "neutral" }]);
    expect([repo.botPushes.length, repo.botPulls.length, repo.answersOn(pull).length]).toEqual([1, 1, 1]);
  });

  it("that finally fails ends its check run with the cause, and can be retried by the operator", async () => {
    const repo = await deploy({ FIX_TESTS_ATTEMPTS: "3" });
    const worker = await bot.work();
    bot.github.intercept = ({ operation }) => (operation === "git/fetch" ? { status: 500 } : undefined);
    const pull = repo.openPull("feature", unsorted("new"));
    repo.comment(pull, "/fix-tests");
    await bot.settled();
    expect(repo.checks).toMatchObject([{ conclusion: "failure", summary: expect.stringContaining("answered 500") }]);
    expect(repo.answersOn(pull)).toEqual([expect.stringContaining("could not finish")]);
    expect(await worker.metric(/^fix_tests_jobs_total.*"retried"/)).toBe(4);

    const listing = bot.run(["jobs", "list", "--format", "json"]);
    await listing.exited;
    const { jobs } = JSON.parse(listing.lines.join(""));
    expect(jobs).toMatchObject(Array(2).fill({ repository: repo.fullName, cause: expect.stringContaining("500") }));

    bot.github.intercept = () => undefined;
    expect(await bot.run(["jobs", "retry", jobs[0].id]).exited).toBe(0);
    expect(await bot.run(["jobs", "retry", "--all"]).exited).toBe(0);
    expect(await bot.run(["jobs", "retry", "unknown"]).exited).toBe(2);
    await bot.settled();
    expect(repo.checks).toMatchObject([{ conclusion: "neutral" }]);
    expect(repo.botPulls).toHaveLength(1);
  });

  it("is finished by another worker after two crashes, the second between push and pull request", async () => {
    const repo = await deploy({ FIX_TESTS_LEASE_MS: "3000" });
    const pull = repo.openPull("feature", unsorted("first"));
    const abandoned = pull.sha;
    for (const operation of ["pulls/list-files", "pulls/create"]) {
      const reached = hold(bot.github, operation);
      const worker = await bot.work();
      await reached;
      await worker.stop("SIGKILL");
      expect(scratch()).not.toEqual([]);
      if (operation === "pulls/list-files") repo.push("feature", unsorted("second"));
    }
    await bot.work();
    await bot.settled();

    expect(repo.checks).toMatchObject([
      { head_sha: abandoned, conclusion: "cancelled" },
      { head_sha: pull.sha, conclusion: "neutral" },
    ]);
    expect([repo.botPushes.length, repo.botPulls.length]).toEqual([1, 1]);
    await until("the scratch folders to go", () => scratch().length === 0);
  });

  it("is finished by a worker that gets SIGTERM, which takes no other", async () => {
    const repo = await deploy();
    const worker = await bot.work();
    const reached = hold(bot.github, "git/fetch");
    repo.openPull("first", unsorted("new"));
    const release = await reached;
    const exit = worker.stop();
    await until("the worker to drain", async () => (await worker.get("/readyz")).status === 503);
    repo.openPull("second", unsorted("other"));
    release();

    expect(await exit).toBe(0);
    expect(repo.checks).toMatchObject([{ status: "completed" }]);
    expect(repo.botPulls).toHaveLength(1);
    expect(await waiting()).toBe(1);
  });

  it("is dropped when the app has been uninstalled", async () => {
    const repo = await deploy();
    repo.push("main", unsorted("new"));
    repo.installed = false;
    const worker = await bot.work();
    await bot.settled();
    expect(await worker.metric(/^fix_tests_jobs_total.*"no-access"/)).toBe(1);
  });
});
