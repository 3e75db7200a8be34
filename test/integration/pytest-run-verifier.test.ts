// fix-tests: scenario-name-ok
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { committed, contentsOf, folderWith, writeFiles } from "../support/folder.js";
import { verifierFor, verifierIn } from "../support/run-verifier.js";

const MOVE = { "tests/test_a.py": "tests/unit/test_a.py" };
const MONEY = { "src/money/__init__.py": "def sign(n):\n    if n < 0:\n        return -1\n    return 1\n" };
const USES_MONEY = "from money import sign\ndef test_sign():\n    assert sign(1) == 1\n";
const PASSES = "def test_a():\n    pass\n";
// Plugins that a test does not ask for only cost time.
const BARE = { testCommand: "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 pytest" };
const verifier = (files, config = {}) => verifierFor("pytest", files, { ...BARE, ...config });

it("finds a red suite the same, and leaves the project untouched", async () => {
  const { root, attempt, activities } = verifier({
    ...MONEY,
    "pytest.ini": "[pytest]\naddopts = -x",
    "tests/test_0.py": "import missing",
    "tests/test_a.py": `import pytest
def test_fails():
    open("litter", "w"); assert False
@pytest.mark.parametrize("path", [__file__, "b::c"])
def test_cases(path): pass
@pytest.mark.xfail
def test_known(): assert False
${USES_MONEY}`,
  });
  const before = contentsOf(root);
  expect(await attempt(MOVE)).toEqual({
    differences: [],
    detail: "the same 6 outcomes and 3 covered lines (2 tests failed)",
  });
  expect(contentsOf(root)).toEqual(before);
  expect(activities).toContain("Running pytest (100%) after the change");
});

it("names each outcome and covered line that differs", async () => {
  const { attempt } = verifier({
    ...MONEY,
    "tests/test_a.py": `import pytest
from money import sign
MOVED = "unit" in __file__
@pytest.mark.skipif(MOVED, reason="moved")
def test_skips(): sign(-1)
@pytest.mark.parametrize("flag", [True, False])
def test_swaps(flag): assert flag is MOVED
def test_goes(): pass
if MOVED: del test_goes
`,
  });
  expect((await attempt(MOVE)).differences).toEqual([
    "`tests/test_a.py::test_skips` went from passed to skipped.",
    "`tests/test_a.py::test_swaps` went from failed to passed for `[True]`.",
    "`tests/test_a.py::test_goes` ran before the change, and no longer does.",
    "The tests no longer cover lines 2, 3 of `src/money/__init__.py`.",
  ]);
});

it("does not hold a flaky test against the change, and runs the old tree no more than it must", async () => {
  const counter = join(folderWith(), "runs");
  const { attempt } = verifier({
    "tests/test_a.py": `import os
def test_every_third_run():
    with open(${JSON.stringify(counter)}, "a") as file: file.write("x")
    assert os.path.getsize(file.name) % 3 == 1
`,
  });
  const result = await attempt(MOVE);
  expect(result.differences).toEqual([]);
  expect(result.detail).toContain("1 test proved flaky beforehand");
  await attempt(MOVE);
  expect(readFileSync(counter, "utf8")).toBe("xxxx");
});

it("sees through xdist's groups and workers, and pytest-cov", async () => {
  const { attempt } = verifierFor("pytest", {
    ...MONEY,
    "pytest.ini": "[pytest]\naddopts = -n 999 --dist loadgroup --cov=money",
    "tests/test_a.py": `import os, pytest
@pytest.mark.xdist_group(__file__)
def test_grouped(): assert int(os.environ["PYTEST_XDIST_WORKER_COUNT"]) <= os.cpu_count()
${USES_MONEY}`,
  });
  expect(await attempt(MOVE)).toEqual({ differences: [], detail: "the same 2 outcomes and 3 covered lines" });
});

it("notices a run that fails with no test failing", async () => {
  const { attempt } = verifier({ "tests/test_a.py": PASSES });
  const conftest = "def pytest_sessionfinish(session):\n    session.exitstatus = 1\n";
  expect((await attempt({}, { "conftest.py": conftest })).differences).toEqual([
    "The run as a whole passed before the change, and now ends with status 1.",
  ]);
  expect((await attempt({}, { "conftest.py": "import missing" })).differences).toEqual([
    "pytest stops: E   ModuleNotFoundError: No module named 'missing'.",
  ]);
});

it("gives the tests their ignored files and their repository, as copies", async () => {
  const root = committed(
    folderWith({
      ".gitignore": "data/",
      "data/words": "hello",
      "tests/test_a.py": `import os, subprocess
def test_a():
    with open("data/words", "r+") as file: assert file.read() == "hello"; file.write("!")
    assert subprocess.check_output(["git", "rev-parse", "--show-toplevel"], text=True).strip() == os.getcwd()
`,
    }),
  );
  expect((await verifierIn(root, "pytest", BARE).attempt(MOVE)).detail).toBe(
    "the same 1 outcome (coverage was not measured)",
  );
  expect(readFileSync(join(root, "data/words"), "utf8")).toBe("hello");
});

describe("with the project installed in its .venv", () => {
  const python = (code) => execFileSync("python", ["-c", code], { encoding: "utf8" }).trim();
  const FINDER = `import sys, importlib.util
class Finder:
    def find_spec(name, path=None, target=None):
        return importlib.util.spec_from_file_location(name, "ROOT/src/money/__init__.py") if name == "money" else None
sys.meta_path.append(Finder)`;

  it.each([
    ["by a path", { "money.pth": "ROOT/src" }],
    ["by a finder", { "money.pth": "import finder", "finder.py": FINDER }],
    ["as a copy", { "money/__init__.py": "" }],
  ])("%s, runs the copy's source, in child processes too", async (_, installed) => {
    const root = folderWith({
      ...MONEY,
      "tests/test_a.py": `import os, subprocess, sys, money
def test_a():
    assert sys.prefix.endswith("project/.venv") and money.__file__.startswith(os.getcwd())
    child = subprocess.check_output([sys.executable, "-c", "import money; print(money.__file__)"], text=True)
    assert child.strip() == money.__file__
`,
    });
    python(`import venv; venv.create(${JSON.stringify(join(root, ".venv"))}, symlinks=True)`);
    const packages = python("import os, pytest; print(os.path.dirname(pytest.__path__[0]))");
    const site = join(
      root,
      ".venv/lib",
      python("import sys; print('python%d.%d' % sys.version_info[:2])"),
      "site-packages",
    );
    const files = Object.entries(installed).map(([path, text]) => [path, text.replace("ROOT", root)]);
    writeFiles(site, { "pytest.pth": packages, ...Object.fromEntries(files) });

    const { attempt } = verifierIn(root, "pytest", {
      testCommand: "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 python -m pytest",
    });
    expect(await attempt(MOVE)).toEqual({ differences: [], detail: "the same 1 outcome and 1 covered line" });
  });
});

describe("a suite that proves nothing", () => {
  it.each([
    [{ "tests/test_a.py": "import missing" }, {}, /ran no test on the project as it is.*No module named 'missing'/s],
    [{ "tests/test_a.py": PASSES }, { testCommand: { pytest: "no-such-runner" } }, "`no-such-runner` was not found"],
    [{ ...MONEY, "tests/test_a.py": USES_MONEY }, { minCoverage: 80 }, "The tests cover 75% of the source"],
  ])("is refused with the cause: %#", async (files, config, message) => {
    await expect(verifier(files, config).attempt(MOVE)).rejects.toThrow(message);
  });

  it("is stopped at the time limit, with all that it started", async () => {
    const file = join(folderWith(), "pid");
    const { attempt } = verifier(
      { "tests/test_a.py": PASSES },
      { testCommand: `sleep 60 & echo $! >${file}; wait; :`, timeLimit: 1 },
    );
    await expect(attempt(MOVE)).rejects.toThrow("did not finish in 1 s. Raise `timeLimit`");
    const status = `/proc/${readFileSync(file, "utf8").trim()}/status`;
    expect(existsSync(status) && !readFileSync(status, "utf8").includes("zombie")).toBe(false);
  });
});
