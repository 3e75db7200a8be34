import { expect, it } from "vitest";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { runnerNamed } from "../../../src/runners/all.js";

const PYPROJECT = `[project]
name = "a"
[project.optional-dependencies]
docs = ["sphinx"]
test = ["hypothesis"]
[dependency-groups]
dev = ["ruff"]
tests = ["freezegun", { include-group = "base" }]
base = ["attrs", { include-group = "tests" }]
`;

it.each([
  [{ "pyproject.toml": PYPROJECT }, "pytest", false, "-m pip install -e .[test] freezegun attrs pytest coverage"],
  [{ "pyproject.toml": PYPROJECT }, "pytest", true, "uv pip install --python .venv -e .[test] freezegun"],
  [
    { "pyproject.toml": PYPROJECT, "uv.lock": "" },
    "pytest",
    true,
    "--frozen --all-packages --extra=test --group=tests",
  ],
  [
    { "requirements.txt": "", "requirements/dev.txt": "" },
    "pytest",
    false,
    "-r requirements.txt -r requirements/dev.txt",
  ],
  [{ "pyproject.toml": "broken = [" }, "pytest", false, "pip install pytest coverage"],
  [{ "package.json": "{}" }, "jest", false, "npm install"],
  [{ "package-lock.json": "{}" }, "vitest", false, "npm ci"],
] as const)("installs %o for %s", (files, runner, hasUv, expected) => {
  const { commands } = runnerNamed(runner).installer(treeOf(files), "", { hasUv });
  expect(commands.flat().join(" ")).toContain(expected);
});

it("installs a workspace's package from the folder of the lock file", () => {
  const tree = treeOf({ "pnpm-lock.yaml": "", "packages/a/package.json": "{}" });
  expect(runnerNamed("vitest").installer(tree, "packages/a", { hasUv: false })).toEqual({
    folder: "",
    commands: [["pnpm", "install", "--frozen-lockfile"]],
  });
});
