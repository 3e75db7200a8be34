import { execFileSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { UserError } from "../src/engine/errors.js";
import { escapeControlsInLines } from "../src/report/terminal.js";
import { filesToHost } from "../test/support/bot-checkout.js";
import type { HostedRepo } from "../test/support/github/hosted-repo.js";
import { Deployment } from "../test/support/service.js";

const EXAMPLE = fileURLToPath(new URL("../examples/ledger", import.meta.url));
const PATIENCE_MS = 30 * 60_000;

const say = (text: string) => console.log(escapeControlsInLines(text));
const section = (title: string, body: string) => say(`\n━━ ${title}\n\n${body.replace(/^<!-- .*\n?/gm, "").trim()}`);

async function demo(dir: string, { out }: { out?: string }): Promise<void> {
  const kept = out && resolve(out, "repo.git");
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) throw new UserError(`${dir} is not a folder.`);
  if (kept && existsSync(kept)) throw new UserError(`${kept} exists already. Remove it, or name another folder.`);
  const { tests, rest } = await filesToHost(resolve(dir));

  const settings = Object.entries(process.env).filter(([name]) => /^FIX_TESTS_(?!DATA|REDIS_URL)/.test(name));
  const bot = await Deployment.prepare({ FIX_TESTS_LEASE_MS: "60000", ...Object.fromEntries(settings) });
  try {
    await bot.serve("start").catch((error) => Promise.reject(new UserError(error.message)));
    say(`The app listens on port ${bot.server.port}, and a stand-in for GitHub at ${bot.github.url}.`);
    const repo = bot.github.host(rest, {
      owner: "demo",
      name: basename(resolve(dir)).replace(/[^\w.-]/g, "-"),
    });
    const pull = repo.openPull("add-tests", tests);
    say(`Opened pull request #${pull.number} on ${repo.fullName}. It adds ${Object.keys(tests).length} test files.`);
    await bot.settled(PATIENCE_MS);
    repo.comment(pull, "/fix-tests");
    say("Commented /fix-tests.");
    await bot.settled(PATIENCE_MS);

    show(repo);
    if (kept) keep(repo, kept);
    const failed = bot.server.logs.some(
      ({ outcome, level }) => level === "error" || /^(refused|blocked)$/.test(outcome),
    );
    if (failed || bot.github.violations.length > 0)
      throw new UserError(bot.github.violations.join("\n") || "The job failed.");
  } finally {
    await bot.stop();
  }
}

function show(repo: HostedRepo): void {
  const [pull] = repo.pulls;
  for (const { conclusion, title, summary, annotations } of repo.checksOn(pull.sha)) {
    section(`Check run (${conclusion}, ${annotations.length} annotations): ${title}`, summary);
  }
  for (const answer of repo.answersOn(pull)) section("The answer to /fix-tests", answer);
  for (const { number, title, branch, base, body, sha } of repo.botPulls) {
    const summary = repo.git.run(["diff", "--stat=110", "-M", pull.sha, sha]);
    section(`Pull request #${number} (${branch} → ${base}): ${title}`, `${body}\n${summary}`);
  }
}

function keep(repo: HostedRepo, target: string): void {
  execFileSync("git", ["clone", "--quiet", "--bare", "--no-local", repo.git.dir, target]);
  execFileSync("git", ["--git-dir", target, "remote", "remove", "origin"]);
  say(`\nThe repository is at ${target}, with the branches ${[...repo.branches.keys()].join(", ")}.`);
}

await new Command("scripts/demo")
  .argument("[dir]", "a project with tests: a git repository or a plain folder", EXAMPLE)
  .option("--out <folder>", "leave the hosted repository at <folder>/repo.git")
  .action(demo)
  .parseAsync()
  .catch((error) => {
    if (!(error instanceof UserError)) throw error;
    console.error(escapeControlsInLines(error.message));
    process.exitCode = 2;
  });
