// fix-tests: scenario-name-ok
import { expect, it } from "vitest";
import { fixTests } from "../support/cli.js";
import { SOURCES } from "../support/findings.js";
import { committed, contentsOf, folderWith, git, writeFiles } from "../support/folder.js";

const { "package.json": _, ...PYTHON } = SOURCES;
const IDLE = "def test_holds():\n    assert True\n";

/** The wait is not the next statement, so to move it is unsafe. With `same`, the test passes either way. */
const racing = (same) => `from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import notes


def test_in_the_background():
    real = notes.load
    with patch("notes.load"):
        future = ThreadPoolExecutor().submit(abs, -1)
    assert ${same ? "callable(real)" : "notes.load is real"}
    assert future.result() == 1
`;

function check(root, ...flags) {
  const { status, stdout } = fixTests(root, "check", "--format", "json", ...flags);
  const report = JSON.parse(stdout);
  return { status, paths: report.findings.map(({ path }) => path), ...report };
}

it("looks only at what changed since the branch left a ref", () => {
  const root = committed(folderWith({ ...PYTHON, "tests/unit/test_old.py": IDLE }));
  git(root, "branch", "base");
  expect(check(root, "--since", "base")).toMatchObject({ status: 0, paths: [] });

  writeFiles(root, { "tests/unit/test_größe.py": IDLE.replace("True", "1") });
  git(root, "add", "-A");
  git(root, "commit", "-qm", "More");
  writeFiles(root, { "tests/unit/test_new.py": IDLE.replace("True", "2") });
  expect(check(root, "--since", "base")).toMatchObject({
    status: 1,
    paths: ["tests/unit/test_größe.py", "tests/unit/test_new.py"],
  });
  expect(fixTests(root, "check", "--since=--all")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("git cannot find the commit `--all`"),
  });
});

it("writes a baseline and honours it", () => {
  const root = folderWith({ ...PYTHON, "tests/unit/test_old.py": IDLE });
  expect(check(root, "--update-baseline")).toMatchObject({ status: 0, excused: 1 });
  expect(fixTests(root, "check").stdout).toContain("The baseline hides 1 finding.");
  expect(check(root, "--no-baseline")).toMatchObject({ status: 1, paths: ["tests/unit/test_old.py"] });
});

it("keeps an unsafe fix only where pytest agrees", () => {
  const files = { ...PYTHON, "tests/unit/test_a.py": racing(true), "tests/unit/test_b.py": racing(false) };
  const root = folderWith(files);
  expect(check(root, "--fix").mending).toEqual({ fixed: [], refused: [] });
  expect(contentsOf(root)).toEqual(files);

  expect(check(root, "--unsafe-fixes")).toMatchObject({
    status: 1,
    paths: ["tests/unit/test_b.py"],
    mending: {
      fixed: [{ path: "tests/unit/test_a.py" }],
      refused: [{ path: "tests/unit/test_b.py", reason: expect.stringContaining("test_in_the_background") }],
    },
  });
  expect(contentsOf(root)).toEqual({
    ...files,
    "tests/unit/test_a.py": racing(true).replaceAll("    assert", "        assert"),
  });
});

it("explains a rule outside any project", () => {
  expect(fixTests(folderWith(), "explain", "tautology")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("An assertion cannot fail"),
  });
});
