// fix-tests: scenario-name-ok
import { describe, expect, it } from "vitest";
import { hold, sharedBot, testsAt } from "../support/bot.js";
import { PROJECT, unitTest, unsorted } from "../support/bot-project.js";
import { until } from "../support/service.js";

const bot = sharedBot({ FIX_TESTS_CONCURRENCY: "1" });

/** A pull request that edits one of two unsorted files, and so gets no follow-up by itself. */
async function editingPull() {
  const repo = bot().github.host({ ...PROJECT, ...unsorted("edited", "other") });
  const pull = repo.openPull("feature", { "tests/test_edited.py": unitTest("renamed") });
  await bot().settled();
  expect(repo.botPulls).toEqual([]);
  return { repo, pull };
}

describe("/fix-tests", () => {
  it("sorts every changed file, `all` the whole suite, and later pushes keep to that", async () => {
    const { repo, pull } = await editingPull();
    const comment = repo.comment(pull, "Looks good.\r\n\r\n/fix-tests\r\n", "contributor");
    await bot().settled();
    expect(comment.reactions).toEqual(["eyes"]);
    expect(repo.answersOn(pull)).toEqual([expect.stringContaining("#2")]);
    expect(testsAt(repo, "fix-tests/pr-1")).toEqual([
      "tests/test_other.py",
      "tests/unit/test_edited.py",
      "tests/unit/test_title.py",
    ]);

    repo.comment(pull, "/fix-tests ALL");
    await bot().settled();
    repo.push("feature", { "README.md": "Notes\n" });
    await bot().settled();
    expect(repo.botPulls).toHaveLength(1);
    expect(repo.git.paths("fix-tests/pr-1")).toEqual(expect.arrayContaining(["README.md", "tests/unit/test_other.py"]));
  });

  it("from someone without write access is refused, and changes nothing", async () => {
    const { repo, pull } = await editingPull();
    const comments = [repo.comment(pull, "/fix-tests all", "reader"), repo.comment(pull, "/fix-tests", "stranger")];
    repo.press(repo.checks[0], "fix", "reader");
    await bot().settled();
    expect(comments.map(({ reactions }) => reactions)).toEqual([["confused"], ["confused"]]);
    expect(repo.answersOn(pull)).toEqual(Array(2).fill(expect.stringContaining("write access")));
    expect(repo.botPushes).toEqual([]);
    expect(repo.checks).toHaveLength(1);
  });

  it("answers help, an unknown word, a report and a closed pull request", async () => {
    const { repo, pull } = await editingPull();
    for (const words of ["help", "@everyone", "report"]) {
      repo.comment(pull, `/fix-tests ${words}`);
      await bot().settled();
    }
    repo.close(pull);
    repo.comment(pull, "/fix-tests");
    await bot().settled();
    expect(repo.answersOn(pull)).toEqual([
      expect.stringContaining("`/fix-tests all`"),
      expect.stringContaining("no command `@everyone`"),
      expect.stringContaining("in 1 test file"),
      expect.stringContaining("is closed"),
    ]);
    expect(repo.botPushes).toEqual([]);
  });

  it("says so when there is nothing to do, once, however often it is delivered", async () => {
    const repo = bot().github.host(PROJECT);
    const pull = repo.openPull("feature", { "tests/unit/test_more.py": unitTest("more") });
    bot().github.webhooks.fate = () => [0, 0, 1500];
    repo.comment(pull, "/fix-tests");
    await bot().settled();
    expect(repo.answersOn(pull)).toEqual([expect.stringContaining("nothing to do")]);
  });

  it("is no command in a quote, in code or within a sentence", async () => {
    const { repo, pull } = await editingPull();
    const texts = ["> /fix-tests", "```\n/fix-tests\n```", "    /fix-tests", "Try /fix-tests", "`/fix-tests`"];
    const comments = texts.map((text) => repo.comment(pull, text));
    await bot().settled();
    expect(comments.flatMap(({ reactions }) => reactions)).toEqual([]);
    expect(repo.answersOn(pull)).toEqual([]);
  });

  it("gets its reaction while the only worker is busy", async () => {
    const repo = bot().github.host(PROJECT);
    const cloning = hold(bot().github, "git/fetch");
    const pull = repo.openPull("feature", unsorted("new"));
    const release = await cloning;
    const comment = repo.comment(pull, "/fix-tests");
    await until("the reaction", () => comment.reactions.length > 0);
    expect(repo.checks).toMatchObject([{ status: "in_progress" }]);
    release();
    await bot().settled();
    expect(repo.answersOn(pull)).toHaveLength(1);
  });
});

describe("the check run's buttons", () => {
  it("Fix opens the follow-up", async () => {
    const { repo, pull } = await editingPull();
    repo.press(repo.checks[0], "fix");
    await bot().settled();
    expect(testsAt(repo, repo.botPulls[0].sha)).toContain("tests/unit/test_edited.py");
    expect(repo.checksOn(pull.sha)).toMatchObject([{ summary: expect.stringContaining("#2") }]);
    expect(repo.comments).toEqual([]);
  });

  it("Re-run and Re-run all each give one fresh check run", async () => {
    const { repo, pull } = await editingPull();
    bot().github.webhooks.fate = () => [0, 100];
    repo.rerun(repo.checks[0]);
    await bot().settled();
    repo.rerunAll(pull.sha);
    await bot().settled();
    const { annotations } = repo.checks[0];
    expect(annotations).not.toEqual([]);
    expect(repo.checks).toMatchObject(Array(3).fill({ status: "completed", annotations }));
  });
});
