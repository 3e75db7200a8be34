import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { PROJECT, unsorted } from "./bot-project.js";
import type { HostedRepo } from "./github/hosted-repo.js";
import { BOT, type Comment } from "./github/records.js";
import { Deployment } from "./service.js";

export interface Storm {
  seed: number;
  events: number;
  repos: number;
  pauseMs: number;
  /** After this many events, a worker is killed and Redis restarts, in turn. */
  blowEvery: number;
}

/** People work on some repositories while everything around the bot fails. Gives what happened and what is wrong. */
export async function weather({ seed, events, repos: repoCount, pauseMs, blowEvery }: Storm) {
  // The order of requests depends on timing, so faults draw from a stream of their own.
  const [people, faults] = [randomFrom(seed), randomFrom(seed + 1)];
  const tally: Record<string, number> = {};
  const note = (what: string) => {
    tally[what] = (tally[what] ?? 0) + 1;
  };
  const bot = await Deployment.prepare();
  const { github } = bot;
  try {
    let redis = await bot.redis();
    await bot.serve("serve");
    const workers = await Promise.all([bot.work(), bot.work()]);
    const replace = (index: number) => {
      void workers[index].stop("SIGKILL");
      workers[index] = bot.run(["work"]);
    };
    const repos = Array.from({ length: repoCount }, (_, n) =>
      github.host(PROJECT, { owner: `org${n >> 1}`, name: `r${n}` }),
    );

    let opened = 0;
    github.intercept = ({ operation, repo }) => {
      if (operation === "pulls/create" && opened++ % 15 === 1) {
        note("both workers killed between push and pull request");
        for (const index of workers.keys()) replace(index);
        return { status: 502 };
      }
      if (repo && faults() < 0.005) {
        note("rate limits");
        github.rateLimits.impose(repo.installation, 2500, faults() < 0.5 ? "retry-after" : "reset");
      }
      if (faults() >= 0.04) return undefined;
      note("5xx answers");
      return { status: 502, applied: faults() < 0.5 };
    };
    github.webhooks.fate = () => {
      const fates = { failed: [], repeated: [0, faults() * 3000], reordered: [faults() * 3000] };
      const [fate, delays] = Object.entries(fates)[Math.floor(faults() * 10)] ?? [];
      if (fate) note(`${fate} deliveries`);
      return delays ?? [0];
    };

    const done: Done = { commits: [], commands: [], pushedToMain: new Set() };
    for (let event = 1; event <= events; event++) {
      act(pick(people, repos), `n${event}`, people, done);
      await sleep(pauseMs);
      if (event % blowEvery !== 0) continue;
      if (event % (2 * blowEvery) !== 0) {
        note("a worker killed");
        replace(Math.floor(faults() * 2));
      } else {
        note("Redis killed");
        await redis.stop("SIGKILL");
        // An event comes while it is away.
        if (event < events) act(pick(people, repos), `n${++event}`, people, done);
        await sleep(1000);
        redis = await bot.redis();
      }
    }
    await bot.settled(events * 10_000);

    const failed = await bot.server.metric(/^fix_tests_queue_jobs.*"failed"/);
    return {
      tally: {
        ...tally,
        "final heads": repos.flatMap((repo) => finalHeads(repo, done)).length,
        "check runs": repos.flatMap(({ checks }) => checks).length,
        "pull requests of the bot": repos.flatMap(({ botPulls }) => botPulls).length,
        "people's commits on bot branches": done.commits.length,
        commands: done.commands.length,
      },
      problems: [
        ...github.violations,
        ...(failed ? [`${failed} jobs failed`] : []),
        ...repos.flatMap((repo) => audit(repo, done)),
      ],
    };
  } finally {
    await bot.stop();
  }
}

interface Done {
  commits: { repo: HostedRepo; branch: string; sha: string }[];
  commands: Comment[];
  pushedToMain: Set<HostedRepo>;
}

function act(repo: HostedRepo, name: string, random: () => number, done: Done): void {
  const open = repo.pulls.filter(({ state }) => state === "open");
  const pull = pick(
    random,
    open.filter(({ user }) => user !== BOT),
  );
  const proposal = pick(
    random,
    open.filter(({ user }) => user === BOT),
  );
  const [roll, words] = [random(), pick(random, ["", " all", " help"])];
  if (proposal && roll < 0.12) {
    done.commits.push({ repo, branch: proposal.branch, sha: repo.push(proposal.branch, { [`${name}.md`]: name }) });
  } else if (proposal && roll < 0.18) repo.close(proposal);
  else if (pull && roll < 0.25) repo.close(pull);
  else if (pull && roll < 0.38) done.commands.push(repo.comment(pull, `/fix-tests${words}`));
  else if (pull && roll < 0.7) repo.push(pull.branch, unsorted(name));
  else if (roll < 0.82) repo.openPull(name, unsorted(name));
  else {
    repo.push("main", unsorted(name));
    done.pushedToMain.add(repo);
  }
}

function finalHeads(repo: HostedRepo, { pushedToMain }: Done): { sha: string; botBranch: string }[] {
  const pulls = repo.pulls.filter(({ user, state }) => user !== BOT && state === "open");
  return [
    ...pulls.map(({ sha, number }) => ({ sha, botBranch: `fix-tests/pr-${number}` })),
    ...(pushedToMain.has(repo) ? [{ sha: repo.branches.get("main") ?? "", botBranch: "fix-tests/sort" }] : []),
  ];
}

function audit(repo: HostedRepo, done: Done): string[] {
  const problems: string[] = [];
  const require = (holds: boolean, problem: string) => holds || problems.push(`${repo.fullName}: ${problem}`);
  const heads = finalHeads(repo, done);
  const open = repo.botPulls.filter(({ state }) => state === "open");
  const commits = done.commits.filter((commit) => commit.repo === repo);

  for (const { sha, botBranch } of heads) {
    const conclusions = repo.checksOn(sha).map(({ conclusion }) => conclusion);
    require(conclusions.join() === "neutral", `the head ${sha} has the check runs [${conclusions}]`);
    const proposals = open.filter(({ branch }) => branch === botBranch);
    require(proposals.length <= 1, `${botBranch} has ${proposals.length} open pull requests`);
    const untouched = !commits.some(({ branch }) => branch === botBranch);
    const wasRefused = repo.botPulls.some(({ state }) => state === "closed");
    const isCurrent = proposals.some((proposal) => repo.git.run(["rev-parse", `${proposal.sha}^`]) === sha);
    require(isCurrent || !untouched || (wasRefused && proposals.length === 0), `${botBranch} is missing or outdated`);
  }
  for (const { branch } of open)
    require(heads.some(({ botBranch }) => botBranch === branch), `${branch} outlives its parent`);
  for (const { id, status, annotations } of repo.checks) {
    require(status === "completed", `check run ${id} never ended`);
    require(new Set(annotations.map((a) => JSON.stringify(a))).size ===
      annotations.length, `check run ${id} repeats itself`);
  }
  for (const { branch, sha } of commits) {
    require(repo.git.succeeds("merge-base", "--is-ancestor", sha, branch), `the commit ${sha} on ${branch} is lost`);
  }
  for (const { id } of done.commands.filter((command) => repo.comments.includes(command))) {
    const answers = repo.comments.filter(({ user, body }) => user === BOT && body.includes(` ${id} -->`));
    require(answers.length === 1, `the command ${id} has ${answers.length} answers`);
  }
  return problems;
}

function pick<Item>(random: () => number, items: Item[]): Item {
  return items[Math.floor(random() * items.length)];
}

function randomFrom(seed: number): () => number {
  let drawn = 0;
  return () => createHash("sha256").update(`${seed} ${drawn++}`).digest().readUInt32BE() / 2 ** 32;
}
