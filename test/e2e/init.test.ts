// fix-tests: scenario-name-ok
import { expect, it } from "vitest";
import { fixTests, NOTES } from "../support/cli.js";
import { contentsOf, folderWith } from "../support/folder.js";

it("writes what it finds into a config that loads, and never over one", () => {
  const root = folderWith({ ...NOTES, "ruff.toml": "" });
  expect(fixTests(root, "init").stdout).toContain(
    "Found pytest, with 1 unit, 1 integration and 0 e2e tests in 2 files.",
  );
  expect(contentsOf(root)[".github/fix-tests.yml"]).toContain(
    "suggested by ruff.toml.\n# formatCommand: ruff format\n",
  );
  expect(fixTests(root, "fix").status).toBe(0);
  expect(fixTests(root, "init")).toMatchObject({ status: 2, stderr: expect.stringContaining("has a config already") });
});
