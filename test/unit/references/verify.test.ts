import { describe, expect, it } from "vitest";
import { verifyReferences } from "../../../src/engine/references/verify.js";
import { blobOf, treeOf } from "../../../src/engine/tree/tree.js";
import { MERGE, MOVE, relocate, SPLIT, TOPIC } from "../../support/references.js";

describe("edited files", () => {
  it.each([
    ["CODEOWNERS", "/tests/test_a.py @a\n/tests/test_b.py @b\n"],
    ["CODEOWNERS", "/tests/test_a.py @a\n"],
    ["ruff.toml", '[per-file-ignores]\n"tests/test_a.py" = ["E1"]\n"tests/test_b.py" = ["E2"]\n'],
    ["pyproject.toml", '[tool.mypy]\nfiles = ["tests/test_a.py"]'],
    ["pyproject.toml", '[tool.hatch.build.targets.sdist]\nexclude = ["tests/e2e"]'],
    ["docs/index.rst", ".. literalinclude:: ../tests/test_a.py"],
  ])("objects to a merge that %s cannot express", (path, text) => {
    const { held, reasons } = relocate({ [path]: text }, MERGE);
    expect(held).toContain("tests/test_b.py::test_two");
    expect(reasons).toContain(path);
  });

  it("names the newcomer when a merge would change the owners of a file that stays", () => {
    const places = { "tests/test_a.py::test_one": "tests/test_b.py::test_one", "tests/test_b.py": "tests/test_b.py" };
    expect(relocate({ CODEOWNERS: "* @all\n/tests/test_a.py @a\n" }, places).held).toEqual([
      "tests/test_a.py::test_one",
    ]);
  });

  it.each([
    ["CODEOWNERS", "/tests/test_a.py @a\n", "/tests/unit/test_a.py @b\n"],
    ["CODEOWNERS", "* @all\n/tests/test_a.py @a\n", "* @all\n/tests/ @a\n"],
    [".test_durations", '{"tests/test_a.py::test_it": 1}', '{"tests/unit/test_a.py::test_it": 2}'],
    [
      "ruff.toml",
      '[per-file-ignores]\n"tests/test_a.py" = ["E1"]',
      '[per-file-ignores]\n"tests/unit/test_a.py" = ["E2"]',
    ],
    ["ruff.toml", 'exclude = ["tests/test_a.py"]', 'include = ["tests/unit/test_a.py"]'],
    ["ruff.toml", 'exclude = ["tests/test_a.py"]', 'exclude = ["tests/unit/test_a.py" "x"]'],
    ["mypy.ini", "[mypy]\nfiles = tests/test_a.py", "[mypy]\nfiles = tests/test_a.py, tests/unit/test_a.py"],
  ])("rejects a wrong edit of %s", (path, before, after) => {
    expect(relocate({ [path]: before }, MOVE, { [path]: after }).reasons).toContain(path);
  });
});

describe("pins", () => {
  it.each([
    [".github/workflows/ci.yml", "jobs: {a: {steps: [{run: python tests/test_a.py}]}}"],
    [".github/slow.txt", "tests/test_a.py::test_it\n"],
    ["Makefile", "lint:\n\tmypy $(ROOT)/tests/test_a.py\n"],
    ["scripts/check", "#!/bin/sh\ncd tests && python test_a.py\n"],
    ["tests/run.bat", "python tests\\test_a.py"],
    ["Dockerfile", "RUN python /app/tests/test_a.py"],
    ["tox.ini", "[testenv]\ncommands = python {toxinidir}/tests/test_a.py"],
    ["pyproject.toml", '[tool.poe.tasks]\nsmoke = "python ./tests/test_a.py"'],
    [".pre-commit-config.yaml", "repos:\n- hooks:\n  - entry: python tests/test_a.py"],
    ["src/selfcheck.py", "from tests.test_a import helper"],
    ["src/selfcheck.py", 'load("tests.test_a.helper")'],
    ["src/selfcheck.py", 'ROOT / "tests" / "test_a.py"'],
  ])("keeps a file that %s names", (path, text) => {
    const { held, reasons } = relocate({ [path]: text }, MOVE);
    expect(held).toEqual(["tests/test_a.py"]);
    expect(reasons).toContain(`\`${path}\` names`);
  });

  it.each([
    ["src/money.py", "# See tests/test_a.py\nx = 1  # tests/test_a.py"],
    ["src/money.py", 'x = "tests/test_a.pyi", "tests.test_ab", "other_tests/test_a.py"'],
    ["tests/conftest.py", 'collect_ignore = ["test_a.py"]'],
    ["x.egg-info/SOURCES.txt", "tests/test_a.py"],
    [".github/fix-tests-baseline.json", '["tests/test_a.py"]'],
    ["vitest.config.ts", '"tests/test_a.py"'],
    ["package.json", '{\n  "jest": {\n    "testMatch": ["tests/test_a.py"]\n  }\n}'],
  ])("is not pinned by %s", (path, text) => {
    expect(relocate({ [path]: text }, MOVE).objections).toEqual([]);
  });

  it("takes a package's script to name that package's file", () => {
    const files = { "api/run.sh": "python tests/test_a.py", "api/tests/test_a.py": "test" };
    expect(relocate(files, MOVE).objections).toEqual([]);
  });

  it("keeps only the tests that an id names", () => {
    const { held } = relocate({ "run.sh": "pytest tests/test_a.py::TestDisk" }, SPLIT);
    expect(held).toEqual(["tests/test_a.py::TestDisk::test_two"]);
  });

  it("keeps a file that is imported without its extension", () => {
    const { held } = relocate(
      { "bench/a.ts": 'import "../test/a.test.js";' },
      { "test/a.test.ts": "test/unit/a.test.ts" },
    );
    expect(held).toEqual(["test/a.test.ts"]);
  });

  it.each(["ruff check tests/core", "flake8 tests/core/*.py"])("keeps the folder that `%s` needs", (command) => {
    expect(relocate({ "lint.sh": command }, TOPIC).held).toEqual(Object.keys(TOPIC).slice(0, 3));
  });

  it("keeps the last file that a glob in a command matches", () => {
    const files = { "lint.sh": "flake8 tests/test_*.py" };
    expect(relocate(files, MOVE).held).toEqual([]);
    expect(relocate(files, { "tests/test_a.py": "tests/unit/test_a.py" }).held).toEqual(["tests/test_a.py"]);
  });

  it("objects without ids for a carried file", () => {
    const { objections } = relocate(
      { "run.sh": "cp tests/conftest.py x" },
      { "tests/conftest.py": "tests/unit/conftest.py" },
    );
    expect(objections).toMatchObject([{ tests: [] }]);
  });
});

describe("destinations", () => {
  it.each([
    [{ ".gitignore": "unit/" }, "`.gitignore` ignores"],
    [{ "tests/.gitignore": "/unit\n!test_a.py" }, "`tests/.gitignore` ignores"],
    [{ "tests/Unit/data.txt": "" }, "letter case"],
    [{ "tests/unit/Test_A.py": "" }, "letter case"],
    [{ "tests/unit": "" }, "which is a file"],
    [{ "tests/unit/test_a.py/data.txt": "" }, "is a folder"],
  ])("objects to a move beside %o", (files, reason) => {
    const { held, reasons } = relocate(files, MOVE);
    expect(held).toEqual(["tests/test_a.py"]);
    expect(reasons).toContain(reason);
  });

  it.each([{ ".gitignore": "/unit/" }, { ".gitignore": "unit/", "tests/.gitignore": "!unit/" }])(
    "allows %o",
    (files) => {
      expect(relocate(files, MOVE).objections).toEqual([]);
    },
  );

  it("objects to any new file behind a symbolic link", () => {
    const before = new Map([["tests/unit", blobOf("../elsewhere", "symlink")]]);
    const after = new Map([...before, ...treeOf({ "tests/unit/_helpers.py": "" })]);
    expect(verifyReferences(before, after, [], [])).toEqual([
      { tests: [], reason: expect.stringContaining("symbolic link") },
    ]);
  });
});
