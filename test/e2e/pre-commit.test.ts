// fix-tests: scenario-name-ok
import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { BIN, PLAIN_ENV } from "../support/cli.js";
import { committed, contentsOf, folderWith, git, REPOSITORY, writeFiles } from "../support/folder.js";

const OLD = "tests/test_calc.py";
const NEW = "tests/unit/test_calc.py";
const TEST = "from calc import double\n\n\ndef test_two():\n    assert double(1) == 2\n";
const MORE = "\n\ndef test_four():\n    assert double(2) == 4\n";

/** A repository with one unsorted test, and our published hook installed by the real pre-commit. */
function project(files = {}) {
  const hooks = parse(readFileSync(join(REPOSITORY, ".pre-commit-hooks.yaml"), "utf8"));
  const hook = hooks.find(({ id }) => id === "fix-tests");
  const entry = hook.entry.replace("fix-tests", `"${process.execPath}" "${BIN}"`);
  const config = { repos: [{ repo: "local", hooks: [{ ...hook, language: "system", entry }] }] };
  const root = committed(
    folderWith({
      ".pre-commit-config.yaml": JSON.stringify(config),
      "pyproject.toml": '[tool.pytest.ini_options]\npythonpath = ["."]\n',
      "README.md": "# calc\n",
      "calc.py": "def double(n):\n    return 2 * n\n",
      [OLD]: TEST,
      ...files,
    }),
  );
  const run = (command: string, ...args: string[]) => {
    const env = { ...PLAIN_ENV, PRE_COMMIT_HOME: join(root, "../pre-commit") };
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: root, env, encoding: "utf8" });
    return { passed: status === 0, output: stdout + stderr };
  };
  expect(run("pre-commit", "install").passed).toBe(true);
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  return {
    root,
    run,
    commit: (...args: string[]) => run("git", ...identity, "commit", "-m", "Change", ...args),
    append: (path: string, text = "# note\n") => appendFileSync(join(root, path), text),
    committedTests: () => git(root, "grep", "-l", "def test_", "HEAD").trim().replaceAll("HEAD:", "").split("\n"),
  };
}

const stopped = (text: string) => ({ passed: false, output: expect.stringContaining(text) });

it("stops every commit that has only a part of a move", () => {
  const { root, commit, append, committedTests } = project();
  append(OLD, MORE);
  expect(commit("-a")).toEqual(stopped("Sorted 2 tests"));
  const sorted = contentsOf(root);

  // This commit would have nothing but the deletion.
  expect(commit("-a")).toEqual(stopped(`\n  ${NEW}\n`));
  git(root, "add", NEW);
  expect(commit()).toEqual(stopped(`\n  ${OLD}\n`));
  expect(commit(OLD)).toEqual(stopped(`\n  ${NEW}\n`));
  expect(contentsOf(root)).toEqual(sorted);

  expect(commit("-a").passed).toBe(true);
  expect(committedTests()).toEqual([NEW]);

  // After the move is committed, an unstaged edit of the new file is allowed.
  append(NEW);
  append("calc.py");
  expect(commit("calc.py").passed).toBe(true);
});

it("moves nothing while pre-commit has stashed an edit", () => {
  const { root, run, commit, append } = project();
  append("calc.py");
  git(root, "add", "calc.py");
  append(OLD, MORE);
  const before = contentsOf(root);
  expect(commit()).toEqual(stopped("pre-commit run fix-tests --all-files"));
  expect(contentsOf(root)).toEqual(before);

  run("pre-commit", "run", "fix-tests", "--all-files");
  expect(Object.entries(contentsOf(root)).filter(([, text]) => `${text}`.includes("def test_"))).toEqual([
    [NEW, TEST + MORE],
  ]);
});

it("stops a commit that deletes a merged file but lacks the file it was merged into", () => {
  const { root, commit, append } = project({ [NEW]: `from calc import double\n${MORE}` });
  append("calc.py");
  expect(commit("-a")).toEqual(stopped("Sorted 1 test"));
  git(root, "add", OLD);
  expect(commit()).toEqual(stopped(`\n  ${NEW}\n`));
});

it("lets a commit without code through, after the moves were undone", () => {
  const { root, commit, append, committedTests } = project();
  append("calc.py");
  expect(commit("-a").passed).toBe(false);
  git(root, "checkout", ".");
  rmSync(join(root, "tests/unit"), { recursive: true });
  append("README.md");
  expect(commit("-a").passed).toBe(true);
  expect(committedTests()).toEqual([OLD]);
});

it("does not ask for an untracked draft to be committed", () => {
  const { root, commit, append, committedTests } = project();
  writeFiles(root, { "tests/test_draft.py": "def test_draft():\n    assert 1 + 1 == 2\n" });
  append("calc.py");
  expect(commit("-a").passed).toBe(false);
  git(root, "add", NEW);
  expect(commit("-a").passed).toBe(true);
  expect(committedTests()).toEqual([NEW]);
});
