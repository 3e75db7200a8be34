import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BIN, fixTests, NOTES, PLAIN_ENV } from "../support/cli.js";
import { committed, contentsOf, folderWith, REPOSITORY } from "../support/folder.js";

const SORTED = ["tests/integration/test_save.py", "tests/unit/test_title.py"];
const testsIn = (root) =>
  Object.keys(contentsOf(root))
    .filter((path) => path.includes("test_"))
    .sort();
const reportOf = (root, ...args) => JSON.parse(fixTests(root, "fix", "--format", "json", ...args).stdout);

it("writes only with --apply, what the dry run said, and then has nothing to do", () => {
  const root = committed(folderWith(NOTES));
  const plan = reportOf(root);
  expect(contentsOf(root)).toEqual(NOTES);
  expect(reportOf(root, "--apply")).toEqual(plan);
  expect(testsIn(root)).toEqual(SORTED);
  expect(fixTests(root, "fix")).toEqual({ status: 0, stdout: expect.stringContaining("Nothing to move."), stderr: "" });
});

it("keeps to the paths, from whichever folder it is started", () => {
  const root = folderWith(NOTES);
  const { moves } = reportOf(join(root, "tests"), "test_title.py");
  expect(moves).toMatchObject([{ from: "tests/test_title.py", to: "tests/unit/test_title.py" }]);
});

it("prints a patch that makes the same change", () => {
  const [patched, applied] = [folderWith(NOTES), folderWith(NOTES)];
  const { stdout, stderr } = fixTests(applied, "fix", "--diff", "--apply");
  execFileSync("git", ["apply"], { cwd: patched, input: stdout });
  expect(contentsOf(patched)).toEqual(contentsOf(applied));
  expect(stdout).toContain("rename to tests/integration/test_save.py");
  expect(stderr).toContain("Sorted 2 tests from 2 files.");
});

it("holds back the one move that a real run shows to differ", () => {
  const conftest = `import pytest


def pytest_runtest_setup(item):
    if item.path.parent.name.startswith("integ"):
        pytest.skip("needs services")
`;
  const root = folderWith({ ...NOTES, "tests/conftest.py": conftest });
  const { heldBack, proof } = reportOf(root, "--verify", "run", "--apply");
  expect(testsIn(root)).toEqual(["tests/test_disk.py", "tests/unit/test_title.py"]);
  expect(heldBack[0].reason).toContain("`tests/test_disk.py::test_writes` went from passed to skipped");
  expect(proof).toMatchObject({ level: "run", parity: { detail: expect.stringContaining("the same 2 outcomes") } });
});

it("first undoes an apply that was killed, and says so", () => {
  let root = folderWith(NOTES);
  const changes = { "tests/test_disk.py": null, "tests/test_title.py": null };
  for (let killAt = 1; testsIn(root).length === 2; killAt++) {
    root = folderWith(NOTES);
    const job = JSON.stringify({ root, changes, killAt });
    spawnSync(process.execPath, [join(REPOSITORY, "test/support/apply-process.js"), job]);
  }
  expect(testsIn(root)).toHaveLength(1);
  expect(fixTests(root, "fix").stderr).toContain("An earlier apply was interrupted.");
  expect(contentsOf(root)).toEqual(NOTES);
});

it.each([
  [NOTES, ["tset"], "There is no file or folder `tset`."],
  [NOTES, ["notes"], "No pytest, Vitest or Jest tests were found in `notes`."],
  [{ "README.md": "" }, [], "No pytest, Vitest or Jest tests were found in this project."],
  [
    { ...NOTES, ".github/fix-tests.yml": "\nmixd: split" },
    [],
    ".github/fix-tests.yml:2: Unknown key `mixd`. Did you mean `mixed`?",
  ],
  [
    NOTES,
    ["--verify", "fast"],
    "option '--verify <level>' argument 'fast' is invalid. Allowed choices are static, run.",
  ],
])("exits 2 with the cause alone: %#", (files, args, message) => {
  expect(fixTests(folderWith(files), "fix", ...args)).toEqual({ status: 2, stdout: "", stderr: `error: ${message}\n` });
});

describe("on a terminal", () => {
  const onTerminal = (env) =>
    execFileSync("python", ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", process.execPath, BIN, "fix"], {
      cwd: folderWith(NOTES),
      env: { ...PLAIN_ENV, ...env },
      encoding: "utf8",
    });
  const GREEN = "\u001b[32m";

  it("shows progress and colour, and a pipe gets neither", () => {
    const screen = onTerminal({});
    expect(screen).toContain("Proving (50%)…");
    expect(screen).toContain(GREEN);
    const { stdout, stderr } = fixTests(folderWith(NOTES), "fix");
    expect(stdout + stderr).not.toContain("\u001b");
  });

  it("obeys NO_COLOR", () => {
    const screen = onTerminal({ NO_COLOR: "1" });
    expect(screen).toContain("Would sort 2 tests");
    expect(screen).not.toMatch(/\[\d+m/);
  });
});
