// fix-tests: scenario-name-ok
import { randomBytes } from "node:crypto";
import { marked } from "marked";
import { describe, expect, it } from "vitest";
import { onNext, sharedBot, testsAt } from "../support/bot.js";
import { CONFIG, PROJECT, unitTest, unsorted } from "../support/bot-project.js";

const LONG_MS = 400_000;
const names = (count: number) => Array.from({ length: count }, (_, index) => `a_rather_long_name_for_a_file_${index}`);

describe("with pushed commits", () => {
  const bot = sharedBot({ FIX_TESTS_CLONE_MB: "3" });

  it("reads the config from the default branch, never from the pull request", async () => {
    const repo = bot().github.host({ ...PROJECT, [CONFIG]: "\uFEFFenforce: true\r\n" });
    const pull = repo.openPull("feature", { ...unsorted("new"), [CONFIG]: "enforce: false\npullRequests: report\n" });
    await bot().settled();
    expect(repo.checksOn(pull.sha)).toMatchObject([{ conclusion: "failure" }]);
    // Where the check is required, the bot's own pull request needs it too.
    expect(repo.checksOn(repo.botPulls[0].sha)).toMatchObject([{ conclusion: "success" }]);
  });

  it("falls back to the owner's .github repository", async () => {
    const [plain, own] = [PROJECT, { ...PROJECT, [CONFIG]: "" }].map((files, index) =>
      bot().github.host(files, { owner: "acme", name: `project${index}` }),
    );
    bot().github.host({ [CONFIG]: "enforce: true\n" }, { owner: "acme", name: ".github" });
    for (const repo of [plain, own]) repo.openPull("feature", unsorted("new"), { draft: true });
    await bot().settled();
    expect([plain, own].map(({ checks }) => checks[0].conclusion)).toEqual(["failure", "neutral"]);
  });

  it("names the line of a broken config, also in the answer to a command", async () => {
    const repo = bot().github.host({ ...PROJECT, [CONFIG]: "enforce: false\n\nmaxFiles: many\n" });
    const pull = repo.openPull("feature", unsorted("new"));
    repo.comment(pull, "/fix-tests");
    await bot().settled();
    expect(repo.checks).toMatchObject([
      {
        conclusion: "failure",
        title: `${CONFIG} has an error on line 3`,
        annotations: [{ path: CONFIG, start_line: 3 }],
      },
    ]);
    expect(repo.answersOn(pull)).toEqual([expect.stringContaining(`${CONFIG}:3`)]);
    expect(repo.botPushes).toEqual([]);
  });

  it("repeats no annotation after an error", async () => {
    const repo = bot().github.host(PROJECT);
    void onNext(bot().github, "checks/update", () => ({ status: 502, applied: true }));
    repo.openPull("feature", unsorted(...names(60)), { draft: true });
    await bot().settled();
    expect(repo.checks[0].annotations.map(({ path }) => path).sort()).toEqual(
      Object.keys(unsorted(...names(60))).sort(),
    );
  });

  it(
    "fits thousands of findings and moves into GitHub's limits",
    async () => {
      const repo = bot().github.host(PROJECT);
      repo.openPull("feature", unsorted(...names(3100)));
      await bot().settled(LONG_MS);

      expect(repo.checks).toMatchObject([{ status: "completed", title: expect.stringContaining("3100 test files") }]);
      const [{ annotations, summary }] = repo.checks;
      expect(annotations).toHaveLength(500);
      expect(summary).toMatch(/… and \d+ more/);
      expect(repo.botPulls[0].body).toMatch(/… and \d+ more[\s\S]*What was proved/);
      expect(testsAt(repo, "fix-tests/pr-1").filter((path) => path.startsWith("tests/unit/"))).toHaveLength(3101);
    },
    LONG_MS,
  );

  it("keeps a repository's names as text", async () => {
    const repo = bot().github.host(PROJECT);
    const path = "tests/test_`@octocat <img src=x> [a](www.example.com) #1|.py";
    repo.openPull("feature", { [path]: unitTest("odd") });
    await bot().settled();
    for (const markdown of [repo.checks[0].summary, repo.botPulls[0].body]) {
      const html = await marked.parse(markdown.replace(/^<!-- fix-tests .*/m, ""));
      expect(html).toContain("@octocat");
      expect(html.replace(/<code[^>]*>.*?<\/code>/gs, "")).not.toMatch(/@octocat|<img|<a |example/);
    }
  });

  it("uploads only what changed, and keeps modes, links and ignored files", async () => {
    const repo = bot().github.host({
      ...PROJECT,
      ".gitignore": "*.bin\n",
      ".gitattributes": "* text eol=crlf\n",
      "assets.bin": randomBytes(1_000_000),
      passwords: { symlink: "/etc/passwd" },
    });
    const pull = repo.openPull("feature", { "tests/test_new.py": { executable: unitTest("new") } });
    await bot().settled();
    expect(repo.botPushes[0].bytes).toBeLessThan(5000);
    const diff = repo.git.run(["diff", "--summary", "-M", pull.sha, "fix-tests/pr-1"]);
    expect(diff.trim()).toBe("rename tests/{ => unit}/test_new.py (100%)");
  });

  it.each([
    ["download", () => randomBytes(4_000_000)],
    ["unpacked size", () => Buffer.alloc(4_000_000)],
  ])("refuses a repository whose %s passes the limit", async (_, content) => {
    const repo = bot().github.host({ ...PROJECT, "large.bin": content() });
    repo.openPull("feature", unsorted("new"));
    await bot().settled();
    expect(repo.checks).toMatchObject([{ conclusion: "neutral", summary: expect.stringContaining("limit of 3 MB") }]);
  });

  it("refuses a tree with `..` in it", async () => {
    const repo = bot().github.host(PROJECT);
    const inner = repo.git.run(["mktree"], `100644 blob ${repo.git.blob(unitTest("out"))}\ttest_out.py\n`);
    const tree = repo.git.run(["mktree"], `040000 tree ${inner}\t..\n`);
    repo.setBranch("main", repo.git.commitTree(tree, [], "Escape", "contributor"));
    await bot().settled();
    expect(repo.checks).toMatchObject([{ summary: expect.stringContaining("cannot be checked out safely") }]);
  });

  it("says so when a rule protects its branch", async () => {
    const repo = bot().github.host(PROJECT);
    repo.git.run(["config", "standin.protected", "refs/heads/fix-tests/pr-1"]);
    repo.openPull("feature", unsorted("new"));
    await bot().settled();
    expect(repo.checks).toMatchObject([{ status: "completed", summary: expect.stringContaining("refused the push") }]);
    expect(repo.checks[0].annotations).toMatchObject([{ path: "tests/test_new.py" }]);
  });

  it("says so when a branch named fix-tests is in the way", async () => {
    const repo = bot().github.host(PROJECT);
    repo.openPull("fix-tests", unsorted("new"));
    await bot().settled();
    expect(repo.checks[0].summary).toMatch(
      /while the branch `fix-tests` exists[\s\S]*fix-tests fix --apply tests\/test_new.py/,
    );
  });

  it("keeps tokens out of its logs", () => {
    const tokens = [...bot().github.access.grants.keys()];
    const logs = bot().server.lines.join("\n");
    expect(logs).toContain("Job will be retried");
    expect(tokens.filter((token) => logs.includes(token))).toEqual([]);
  });
});

describe("with commits signed through the API", () => {
  const bot = sharedBot({ FIX_TESTS_SIGN_COMMITS: "true" });

  it("makes and updates a follow-up of signed commits", async () => {
    const repo = bot().github.host({ ...PROJECT, CODEOWNERS: "/tests/test_new.py @acme/qa\n" });
    repo.openPull("feature", unsorted("new"));
    await bot().settled();
    repo.push("feature", unsorted("second"));
    await bot().settled();
    expect(repo.botPushes.map(({ sha }) => repo.signed.has(sha))).toEqual([true, true]);
    expect(testsAt(repo, "fix-tests/pr-1")).toEqual(["new", "second", "title"].map((n) => `tests/unit/test_${n}.py`));
    expect(repo.git.read("fix-tests/pr-1", "CODEOWNERS")).toBe("/tests/unit/test_new.py @acme/qa\n");
    expect(repo.botPulls[0].body).toContain("### Other changes\n\n- `CODEOWNERS` (edited)\n\n");
  });

  it("pushes nothing that GitHub did not sign", async () => {
    bot().github.signsCommits = false;
    const repo = bot().github.host(PROJECT);
    repo.openPull("feature", unsorted("new"));
    await bot().settled();
    expect(repo.checks[0].summary).toContain("did not sign");
    expect(repo.botPushes).toEqual([]);
  });
});
