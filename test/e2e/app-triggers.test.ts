// fix-tests: scenario-name-ok
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { sharedBot, testsAt } from "../support/bot.js";
import { CONFIG, MISPLACED, PROJECT, unitTest, unsorted } from "../support/bot-project.js";
import { folderWith } from "../support/folder.js";
import { MAIN } from "../support/service.js";

const BASELINE = ".github/fix-tests-baseline.json";
const bot = sharedBot();

describe("a pull request", () => {
  it("gets a check run with annotations, and a follow-up for the files that it adds", async () => {
    const repo = bot().github.host({ ...PROJECT, ...unsorted("old", "untouched") });
    const edit = { "tests/test_old.py": `${unsorted("old")["tests/test_old.py"]}# edited\n` };
    const pull = repo.openPull("feature", { ...MISPLACED, ...edit });
    await bot().settled();

    expect(repo.checks).toMatchObject([{ head_sha: pull.sha, conclusion: "neutral", actions: [{ label: "Fix" }] }]);
    const annotated = new Set(repo.checks[0].annotations.map(({ path }) => path));
    expect(annotated).toEqual(new Set(["tests/test_old.py", "tests/unit/test_saving.py"]));
    expect(repo.checks[0].summary).toMatch(/#2 sorts[\s\S]*fix-tests fix --apply tests\/test_old.py\n/);
    expect(repo.botPulls).toMatchObject([{ branch: "fix-tests/pr-1", base: "feature", state: "open" }]);
    const [followUp] = repo.botPulls;
    expect(testsAt(repo, followUp.sha)).toEqual([
      "tests/integration/test_save.py",
      "tests/test_old.py",
      "tests/test_untouched.py",
      "tests/unit/test_title.py",
    ]);
    expect(followUp.body).toContain("`tests/unit/test_saving.py` → `tests/integration/test_save.py`");
    expect(followUp.body).toMatch(/What was proved[\s\S]*✓ \*\*Parity/);
    expect(repo.comments).toEqual([]);

    const checkout = join(bot().data, "checkout");
    execFileSync("git", ["clone", "--quiet", "--branch", followUp.branch, repo.git.dir, checkout]);
    expect(execFileSync("pytest", ["-q"], { cwd: checkout, stdio: "pipe" }).toString()).toContain("4 passed");
  });

  it("is annotated by the rules, as the config sets them, but for what the baseline excuses", async () => {
    const vacuous = (name: string) => `def test_${name}():\n    assert True\n`;
    const path = "tests/unit/test_vacuous.py";
    const folder = folderWith({ ...PROJECT, [path]: vacuous("old") });
    execFileSync(process.execPath, [MAIN, "check", "--update-baseline"], { cwd: folder, stdio: "pipe" });
    const repo = bot().github.host({
      ...PROJECT,
      [path]: vacuous("old"),
      [BASELINE]: readFileSync(join(folder, BASELINE)),
      [CONFIG]: "rules: { tautology: warning, vague-test-name: error }\n",
    });
    repo.openPull("feature", { [path]: `${vacuous("old")}\n\n${vacuous("1").replace("True", "1")}` });
    await bot().settled();

    expect(repo.checks).toMatchObject([{ conclusion: "neutral", actions: [] }]);
    expect(repo.checks[0].annotations).toMatchObject([
      { path, start_line: 5, title: "vague-test-name", annotation_level: "failure" },
      { path, start_line: 6, title: "tautology", annotation_level: "warning" },
    ]);
    expect(repo.checks[0].summary).toContain("The baseline hides 1 finding.");
  });

  it("shows how it changes the counts, against the commit that it branched from", async () => {
    const mocking = (name: string) => `from unittest.mock import Mock, patch

from notes.core import title


def test_${name}():
    text = Mock()
    with patch("notes.core.save"):
        title(text)
    text.title.assert_called_once_with()
`;
    const [edited, removed, renamed] = ["edited", "removed", "renamed"].map((name) => `tests/unit/test_${name}.py`);
    const files = {
      [edited]: mocking("a"),
      [removed]: `${mocking("b")}${"# padding\n".repeat(50)}`,
      [renamed]: mocking("c"),
    };
    const repo = bot().github.host({ ...PROJECT, ...files });
    const moved = { [renamed]: null, "tests/unit/test_moved.py": files[renamed] };
    repo.push("feature", { ...MISPLACED, [edited]: unitTest("a"), [removed]: null, ...moved });
    repo.push("main", { [edited]: null }, { silent: true });
    repo.openPull("feature", {}, { draft: true });
    await bot().settled();
    expect(repo.checks[0].summary).toContain(
      [
        "|  | unit | integration | e2e | mocks | patches | call assertions |",
        "| --- | --: | --: | --: | --: | --: | --: |",
        "| Before | 3 | 0 | 0 | 3 | 3 | 3 |",
        "| After | 2 | 1 | 0 | 1 | 1 | 1 |",
        "| Change | -1 | +1 | 0 | -2 | -2 | -2 |",
      ].join("\n"),
    );
  });

  it("passes, with no follow-up, where its tests are in order", async () => {
    const repo = bot().github.host({ ...PROJECT, ...unsorted("old") });
    repo.openPull("docs", { "README.md": "Notes\n" });
    await bot().settled();
    expect(repo.checks).toMatchObject([{ conclusion: "success", annotations: [], actions: [] }]);
    expect(repo.checks[0].summary).not.toContain("What this pull request changes");
    expect(repo.botPushes).toEqual([]);
  });

  it("gets the check run alone while it is a draft, and the follow-up once it is ready", async () => {
    const repo = bot().github.host(PROJECT);
    const pull = repo.openPull("feature", unsorted("new"), { draft: true });
    await bot().settled();
    expect(repo.checks[0].summary).toContain("fix-tests fix --apply tests/test_new.py");
    expect(repo.botPushes).toEqual([]);

    const annotations = [...repo.checks[0].annotations];
    repo.setDraft(pull, false);
    await bot().settled();
    expect(repo.botPulls).toHaveLength(1);
    expect(repo.checks).toMatchObject([{ annotations, summary: expect.stringContaining("#2") }]);
  });

  it("from a fork is checked, can be re-run, and is never copied into the repository", async () => {
    const repo = bot().github.host(PROJECT);
    const pull = repo.openPull("fix-tests/pr-7", unsorted("new"), { fork: true, user: "stranger" });
    await bot().settled();
    expect(repo.checks).toMatchObject([{ conclusion: "neutral", actions: [] }]);
    expect(repo.checks[0].summary).toContain("fix-tests fix --apply tests/test_new.py");

    repo.rerun(repo.checks[0]);
    repo.comment(pull, "/fix-tests");
    await bot().settled();
    expect(repo.checksOn(pull.sha)).toHaveLength(2);
    expect(repo.answersOn(pull)).toEqual([expect.stringContaining("comes from a fork")]);
    expect([...repo.branches.keys()]).toEqual(["main"]);
  });

  it("gets no follow-up under `pullRequests: report`", async () => {
    const repo = bot().github.host({ ...PROJECT, [CONFIG]: "pullRequests: report\n" });
    repo.openPull("feature", unsorted("new"));
    await bot().settled();
    expect(repo.checks).toMatchObject([{ conclusion: "neutral" }]);
    expect(repo.botPushes).toEqual([]);
  });

  it("is skipped in a repository with no tests", async () => {
    const repo = bot().github.host({ "README.md": "One\n" });
    repo.openPull("docs", { "README.md": "Two\n" });
    await bot().settled();
    expect(repo.checks).toMatchObject([{ conclusion: "skipped", title: "No tests were found" }]);
  });
});

describe("a push", () => {
  it("to the default branch gets one standing pull request, a batch at a time", async () => {
    const repo = bot().github.host({ ...PROJECT, [CONFIG]: "maxFiles: 2\n" });
    const sha = repo.push("main", unsorted("a", "b", "c"));
    await bot().settled();
    expect(repo.checksOn(sha)).toMatchObject([{ conclusion: "neutral" }]);
    expect(repo.botPulls).toMatchObject([
      { branch: "fix-tests/sort", base: "main", title: "Sort 2 test files by tier and subject" },
    ]);
    expect(testsAt(repo, "fix-tests/sort").filter((path) => !path.includes("unit"))).toHaveLength(1);

    repo.merge(repo.botPulls[0]);
    await bot().settled();
    expect(repo.botPulls.map(({ state }) => state)).toEqual(["closed", "open"]);

    repo.merge(repo.botPulls[1]);
    await bot().settled();
    expect(testsAt(repo, "main")).toEqual(["a", "b", "c", "title"].map((name) => `tests/unit/test_${name}.py`));
    expect(repo.botPulls).toHaveLength(2);
    expect([...repo.branches.keys()]).toEqual(["main"]);
  });

  it("of another branch, a tag or a deletion causes nothing", async () => {
    const repo = bot().github.host(PROJECT);
    repo.push("topic", unsorted("new"));
    repo.setBranch("topic", undefined);
    repo.emit("push", "maintainer", { ref: "refs/tags/main", deleted: false });
    await bot().settled();
    expect(bot().github.seen.filter((request) => request.repo === repo)).toEqual([]);
  });
});

describe("the bot's own events", () => {
  it("cause no job", async () => {
    const repo = bot().github.host(PROJECT);
    const pull = repo.openPull("feature", unsorted("new"));
    await bot().settled();
    repo.comment(pull, "/fix-tests all", "fix-tests[bot]");
    await bot().settled();

    const own = bot().github.webhooks.attempts.filter(({ payload }) => {
      const { sender, repository } = JSON.parse(payload);
      return sender.type === "Bot" && repository.id === repo.id;
    });
    expect(own.map(({ event }) => event).sort()).toEqual(["issue_comment", "pull_request", "push"]);
    expect(bot().server.logs.filter(({ delivery }) => own.some(({ guid }) => guid === delivery))).toEqual([]);
    expect(repo.checks).toHaveLength(1);
  });
});
