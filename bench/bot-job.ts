// A job, from its start to the completed check run, against its clone plus a cold `fix`: npm run bench:bot-job -- DIR
import { execFile } from "node:child_process";
import { mkdtempSync, statSync } from "node:fs";
import { loadavg } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { connectApp } from "../src/bot/github/client.js";
import { cloneCommit } from "../src/bot/github/clone.js";
import { filesToHost } from "../test/support/bot-checkout.js";
import type { HostedRepo } from "../test/support/github/hosted-repo.js";
import { Deployment, MAIN } from "../test/support/service.js";

const [ROUNDS, TARGET] = [5, 2];

const project = process.argv[2] && resolve(process.env.INIT_CWD ?? "", process.argv[2]);
if (!project || !statSync(project, { throwIfNoEntry: false })?.isDirectory()) {
  console.error("Name the folder of a project with tests: npm run bench:bot-job -- DIR");
  process.exit(2);
}
const { tests, rest } = await filesToHost(project);
const bot = await Deployment.start({ FIX_TESTS_LEASE_MS: "60000", FIX_TESTS_REDELIVER_MS: "300000" });

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** The worker's own figure. Each job gets a new repository, and has to open a pull request. */
async function job(cause: (repo: HostedRepo) => unknown) {
  const repo = bot.github.host(rest);
  cause(repo);
  const { seconds, outcome } = await bot.server.logged({ msg: "Job done", repository: repo.fullName });
  if (outcome !== "proposed") throw new Error(`The job opened no pull request: ${repo.checks[0]?.title}`);
  return { repo, seconds };
}

async function clone(hosted: HostedRepo): Promise<number> {
  const repo = await connectApp(bot.github.app).open(hosted.installation, hosted.id, async () => {});
  return seconds(async () => {
    const folder = mkdtempSync(join(bot.data, "clone-"));
    const { files } = await cloneCommit(repo, hosted.branches.get("main"), folder, 2 ** 30);
    for await (const _ of files());
  });
}

function coldFix(hosted: HostedRepo): Promise<number> {
  const cwd = mkdtempSync(join(bot.data, "checkout-"));
  hosted.git.run(["clone", "--quiet", hosted.git.dir, cwd]);
  // A cache of its own is an empty one.
  const env = { ...process.env, FIX_TESTS_CACHE: mkdtempSync(join(bot.data, "cache-")) };
  return seconds(() => promisify(execFile)(process.execPath, [MAIN, "fix"], { cwd, env, maxBuffer: 2 ** 28 }));
}

try {
  const rounds: Record<string, number>[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const pull = await job((repo) => repo.openPull("add-tests", tests));
    const push = await job((repo) => repo.push("main", tests));
    rounds.push({
      pull: pull.seconds,
      push: push.seconds,
      clone: await clone(push.repo),
      fix: await coldFix(push.repo),
    });
  }
  const median = (key: string) => rounds.map((round) => round[key]).sort((a, b) => a - b)[ROUNDS >> 1];
  const ratio = (key: string) => median(key) / (median("clone") + median("fix"));
  const row = (key: string) => ({ seconds: +median(key).toFixed(2), "× (clone + fix)": +ratio(key).toFixed(2) });
  console.table({
    clone: row("clone"),
    "cold fix": row("fix"),
    "job: a pull request adds every test file": row("pull"),
    "job: a push to the default branch": row("push"),
  });
  console.log(
    `Medians of ${ROUNDS} rounds, at a load average of ${loadavg()[0].toFixed(1)}. The target is ${TARGET}×.`,
  );
  process.exitCode = Math.max(ratio("pull"), ratio("push")) <= TARGET ? 0 : 1;
} finally {
  await bot.stop();
}
