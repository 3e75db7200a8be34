// fix-tests: scenario-name-ok
import { describe, expect, it } from "vitest";
import { onNext, sharedBot, testsAt } from "../support/bot.js";
import { MISPLACED, PROJECT, unitTest, unsorted } from "../support/bot-project.js";

const bot = sharedBot();

async function followedUp(files = unsorted("new")) {
  const repo = bot().github.host(PROJECT);
  const pull = repo.openPull("feature", files);
  await bot().settled();
  expect(repo.botPulls).toHaveLength(1);
  return { repo, pull, followUp: repo.botPulls[0] };
}

describe("a follow-up", () => {
  it("is updated in place, with no push when the tree is the same", async () => {
    const { repo, followUp } = await followedUp();
    repo.push("feature", {});
    await bot().settled();
    expect(repo.botPushes).toHaveLength(1);

    repo.push("feature", unsorted("second"));
    await bot().settled();
    expect(repo.botPulls).toEqual([expect.objectContaining({ title: "Sort 2 test files of #1" })]);
    expect(repo.git.run(["rev-parse", `${followUp.sha}^`])).toBe(repo.branches.get("feature"));
  });

  it("closes when nothing is left, which is no refusal", async () => {
    const { repo } = await followedUp();
    repo.push("feature", { "tests/test_new.py": null });
    await bot().settled();
    expect(repo.botPulls).toMatchObject([{ state: "closed" }]);
    expect(repo.branches.has("fix-tests/pr-1")).toBe(false);

    repo.push("feature", unsorted("new"));
    await bot().settled();
    expect(repo.botPulls).toMatchObject([{ state: "closed" }, { state: "open" }]);
  });

  it("closes when its parent merges, and the standing pull request takes over", async () => {
    const { repo, pull } = await followedUp();
    repo.merge(pull, { deleteBranch: true });
    await bot().settled();
    expect(repo.botPulls).toMatchObject([
      { branch: "fix-tests/pr-1", base: "main", state: "closed" },
      { branch: "fix-tests/sort", state: "open" },
    ]);
    expect([...repo.branches.keys()]).toEqual(["main", "fix-tests/sort"]);
  });

  it("that GitHub closes with its parent's branch is no refusal", async () => {
    const { repo } = await followedUp();
    repo.setBranch("feature", undefined);
    await bot().settled();
    expect([...repo.branches.keys()]).toEqual(["main"]);
    repo.push("main", unsorted("new"));
    await bot().settled();
    expect(repo.botPulls.at(-1)).toMatchObject({ branch: "fix-tests/sort", state: "open" });
  });
});

describe("a person's commit on a bot branch", () => {
  it("is kept, which is said once, also after the parent closes", async () => {
    const { repo, pull, followUp } = await followedUp();
    const theirs = repo.push(followUp.branch, { "tests/unit/test_new.py": unitTest("better") });
    for (const name of ["second", "third"]) {
      repo.push("feature", unsorted(name));
      await bot().settled();
    }
    expect(repo.answersOn(followUp)).toEqual([expect.stringContaining("no longer updates")]);
    expect(repo.checksOn(pull.sha)[0].summary).toContain("Someone else has pushed");

    repo.close(pull);
    await bot().settled();
    expect(followUp.state).toBe("closed");
    expect(repo.branches.get(followUp.branch)).toBe(theirs);
  });

  it("is kept when it amends ours", async () => {
    const { repo, pull, followUp } = await followedUp();
    const message = repo.git.run(["show", "-s", "--format=%B", followUp.sha]);
    const amended = repo.git.commit(pull.sha, { "tests/unit/test_new.py": "# mine\n" }, message, "contributor");
    repo.setBranch(followUp.branch, amended);
    repo.push("feature", unsorted("second"));
    await bot().settled();
    expect(repo.branches.get(followUp.branch)).toBe(amended);
  });

  it("is kept when it lands a moment before our push", async () => {
    const { repo, followUp } = await followedUp();
    let theirs = "";
    void onNext(bot().github, "git/push", () => {
      theirs = repo.push(followUp.branch, { "NOTES.md": "Mine\n" });
    });
    repo.push("feature", unsorted("second"));
    await bot().settled();
    expect(repo.git.branches().get(followUp.branch)).toBe(theirs);
    expect(repo.checks.map(({ status }) => status)).toEqual(Array(3).fill("completed"));
    expect(repo.checksOn(theirs)).toMatchObject([{ conclusion: "success", actions: [] }]);
  });

  it("does not stop the next batch once it has been merged", async () => {
    const repo = bot().github.host(PROJECT);
    repo.push("main", unsorted("a"));
    await bot().settled();
    repo.push("fix-tests/sort", unsorted("b"));
    repo.merge(repo.botPulls[0]);
    await bot().settled();
    expect(testsAt(repo, repo.botPulls[1].sha)).toContain("tests/unit/test_b.py");
  });
});

describe("closing a pull request of the bot", () => {
  it("refuses its ops until someone asks", async () => {
    const { repo, pull, followUp } = await followedUp({ ...unsorted("new"), ...MISPLACED });
    repo.close(followUp);
    repo.push("feature", { "README.md": "Notes\n" });
    await bot().settled();
    expect(repo.botPulls).toHaveLength(1);
    expect(repo.checksOn(pull.sha)[0].summary).toContain("refused by closing pull request 2");

    repo.push("feature", unsorted("second"));
    await bot().settled();
    expect(testsAt(repo, repo.botPulls[1].sha)).toEqual([
      "tests/test_new.py",
      "tests/unit/test_saving.py",
      "tests/unit/test_second.py",
      "tests/unit/test_title.py",
    ]);

    repo.comment(pull, "/fix-tests");
    await bot().settled();
    expect(testsAt(repo, repo.botPulls[1].sha)).toContain("tests/unit/test_new.py");
  });

  it("keeps them out of the standing pull request too, until a command on it lifts that", async () => {
    const { repo, pull, followUp } = await followedUp();
    repo.close(followUp);
    repo.merge(pull);
    await bot().settled();
    expect(repo.botPulls).toHaveLength(1);

    repo.comment(followUp, "/fix-tests");
    await bot().settled();
    expect(repo.answersOn(followUp)).toEqual([expect.stringContaining("no longer count as refused")]);
    expect(repo.botPulls.at(-1)).toMatchObject({ branch: "fix-tests/sort", state: "open" });
  });

  it("counts even while a job is running", async () => {
    const { repo, followUp } = await followedUp();
    void onNext(bot().github, "issues/list-for-repo", () => {
      void onNext(bot().github, "pulls/get", () => repo.close(followUp));
    });
    repo.push("feature", { "README.md": "Notes\n" });
    await bot().settled();
    expect(repo.botPulls).toMatchObject([{ state: "closed" }]);
  });
});

describe("a head that moves while its job runs", () => {
  it("gets no result, and its check run ends", async () => {
    const repo = bot().github.host(PROJECT);
    void onNext(bot().github, "issues/list-for-repo", () => {
      repo.push("feature", { "tests/test_first.py": null, ...unsorted("second") });
    });
    const pull = repo.openPull("feature", unsorted("first"));
    const outdated = pull.sha;
    await bot().settled();
    expect(repo.checks).toMatchObject([
      { head_sha: outdated, conclusion: "cancelled", annotations: [] },
      { head_sha: pull.sha, conclusion: "neutral" },
    ]);
    expect(repo.botPushes).toHaveLength(1);
    expect(testsAt(repo, "fix-tests/pr-1")).toEqual(["tests/unit/test_second.py", "tests/unit/test_title.py"]);
  });
});
