import { expect, it } from "vitest";
import { fixTests, NOTES } from "../support/cli.js";
import { contentsOf, folderWith } from "../support/folder.js";

it("moves a file, unless it is a dry run", () => {
  const root = folderWith(NOTES);
  const args = ["move", "tests/test_title.py::test_capitalises", "--to", "e2e"];
  expect(fixTests(root, ...args, "--dry-run", "--diff").stdout).toContain("+# fix-tests: tier=e2e\n");
  expect(contentsOf(root)).toEqual(NOTES);
  expect(fixTests(root, ...args).stdout).toContain("Moved and pinned 1 test to e2e.");
  expect(contentsOf(root)).toHaveProperty(["tests/e2e/test_title.py"]);
});

it("writes a fake", () => {
  const root = folderWith({
    ...NOTES,
    "notes/clock.py": "import typing\nclass Clock(typing.Protocol):\n  def now(self): ...\n",
  });
  expect(fixTests(root, "fake", "Clock").stdout).toContain("Wrote `FakeClock`, with 1 member of `Clock`.");
  expect(contentsOf(root)["tests/fakes/fake_clock.py"]).toContain("class FakeClock(Clock):");
});

it("prints stats and a profile as JSON", () => {
  const root = folderWith({ ...NOTES, ".github/fix-tests.yml": "target: { unit: 50, integration: 50, e2e: 0 }" });
  const report = (command) => JSON.parse(fixTests(root, command, "--format", "json").stdout);
  expect(report("stats")).toMatchObject({ target: { unit: 50 }, totals: { tests: { unit: 1, integration: 1 } } });
  expect(report("profile")).toMatchObject({ schemaVersion: 1, projects: [{ runner: "pytest", cases: 2 }] });
});
