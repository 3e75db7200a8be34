import { describe, expect, it } from "vitest";
import { isEditableReferenceFile } from "../../../src/engine/references/editable-files.js";
import { RUNNERS } from "../../../src/runners/all.js";
import { MERGE, MOVE, type Places, relocate, SPLIT, TOPIC } from "../../support/references.js";

type Case = [title: string, path: string, places: Places, before: string, after: string];

const JS: Places = {
  "test/a.test.ts::one": "test/unit/a.test.ts::one",
  "test/a.test.ts::two": "test/e2e/b.test.ts::two",
};
const NESTED: Places = { "api/tests/test_a.py": "api/tests/unit/test_a.py", "tests/test_a.py": "tests/test_a.py" };

// biome-ignore format: a table
const CASES: Case[] = [
  ["an owned file", "CODEOWNERS", MOVE, "* @core\n/tests/test_a.py @a # why\n", "* @core\n/tests/unit/test_a.py @a # why\n"],
  ["aligned owners", "CODEOWNERS", MOVE, "/tests/test_a.py        @a\n", "/tests/unit/test_a.py   @a\n"],
  ["a split owned file", ".github/CODEOWNERS", SPLIT, "tests/test_a.py @a\n/docs/ @d", "tests/unit/test_a.py @a\ntests/integration/test_save.py @a\n/docs/ @d"],
  ["a merge of one owner's files", "CODEOWNERS", MERGE, "/tests/test_a.py @a\n/tests/test_b.py @a\n", "/tests/e2e/test_c.py @a\n"],
  ["an owned folder", "CODEOWNERS", TOPIC, "* @all\n/tests/core/ @c\n", "* @all\n/tests/unit/core/ @c\n/tests/integration/test_c.py @c\n"],
  ["a later owner of the destination", "CODEOWNERS", MOVE, "/tests/test_a.py @a\n/tests/unit/ @u\n", "/tests/unit/ @u\n/tests/unit/test_a.py @a\n"],
  ["owners of a folder's own files", "CODEOWNERS", MOVE, "* @all\n/tests/* @t\n", "* @all\n/tests/* @t\n/tests/unit/* @t\n"],
  ["GitLab's sections", ".gitlab/CODEOWNERS", MOVE, "[QA] @qa\n/tests/test_a.py\n[All]\n* @all\n", "[QA] @qa\n/tests/unit/test_a.py\n[All]\n* @all\n"],
  ["timings", ".test_durations", SPLIT, '{\n "tests/test_a.py::TestDisk::test_two[a::\\"b\\"]": 1e-3,\n "tests/test_a.py::test_one@db": 2\n}', '{\n "tests/integration/test_save.py::test_two[a::\\"b\\"]": 1e-3,\n "tests/unit/test_a.py::test_one@db": 2\n}'],
  ["timings as pairs, in a package", "api/.test_durations", NESTED, '[["tests/test_a.py::test_it", 1]]', '[["tests/unit/test_a.py::test_it", 1]]'],
  ["timings with accents", ".test_durations", { "tests/test_é.py": "tests/unit/test_é.py" }, '{"tests/test_\\u00e9.py::test_it": 1}', '{"tests/unit/test_\\u00e9.py::test_it": 1}'],
  ["a shipped glob", "MANIFEST.in", MOVE, "include LICENSE tests/*.py\nprune docs\n", "include LICENSE tests/*.py\ninclude tests/unit/*.py\nprune docs\n"],
  ["a file that is not shipped", "MANIFEST.in", MOVE, "graft tests\nexclude tests/test_a.py\n", "graft tests\nexclude tests/unit/test_a.py\n"],
  ["a pruned folder", "MANIFEST.in", TOPIC, "graft tests\nprune tests/core\n", "graft tests\nprune tests/unit/core\nexclude tests/integration/test_c.py\n"],
  ["attributes", ".gitattributes", MOVE, "tests/test_a.py -text eol=crlf\n", "tests/unit/test_a.py -text eol=crlf\n"],
  ["an ignore list", ".prettierignore", JS, "dist\ntest/a.test.ts\n", "dist\ntest/unit/a.test.ts\ntest/e2e/b.test.ts\n"],
  ["a key", "ruff.toml", SPLIT, '[lint.per-file-ignores]\n"tests/test_a.py" = [\n  "E501", # long\n]\n', '[lint.per-file-ignores]\n"tests/unit/test_a.py" = [\n  "E501", # long\n]\n"tests/integration/test_save.py" = [\n  "E501", # long\n]\n'],
  ["equal keys in a merge", "ruff.toml", MERGE, '[per-file-ignores]\n"tests/test_a.py" = ["E1"]\n"tests/test_b.py" = ["E1"]\n', '[per-file-ignores]\n"tests/e2e/test_c.py" = ["E1"]\n'],
  ["an inline table", "pyproject.toml", SPLIT, "[tool.ruff]\nper-file-ignores = { './tests/test_a.py' = ['E1'] }\n", "[tool.ruff]\nper-file-ignores = { './tests/unit/test_a.py' = ['E1'], './tests/integration/test_save.py' = ['E1'] }\n"],
  ["a bare name", "ruff.toml", { "tests/test_a.py": "tests/e2e/test_b.py" }, 'exclude = ["test_a.py"]', 'exclude = ["tests/e2e/test_b.py"]'],
  ["a package's own settings", "api/pyproject.toml", NESTED, '[tool.pyright]\nignore = ["tests/test_a.py"]', '[tool.pyright]\nignore = ["tests/unit/test_a.py"]'],
  ["a glob that stops at folders", "pyrightconfig.json", MOVE, '{\n  "include": [\n    "tests/*.py"\n  ]\n}', '{\n  "include": [\n    "tests/*.py",\n    "tests/unit/*.py"\n  ]\n}'],
  ["the end of a JSON list", "pyrightconfig.json", MERGE, '{"ignore": [\n  "tests/test_a.py",\n  "tests/test_b.py"\n]}', '{"ignore": [\n  "tests/e2e/test_c.py"\n]}'],
  ["a Windows path", "pyrightconfig.json", MOVE, '{"ignore": [".\\\\tests\\\\test_a.py"]}', '{"ignore": [".\\\\tests\\\\unit\\\\test_a.py"]}'],
  ["a folder in a list", "pyproject.toml", TOPIC, '[tool.mypy]\nfiles = ["src", "tests/core"]', '[tool.mypy]\nfiles = ["src", "tests/unit/core", "tests/integration/test_c.py"]'],
  ["a module", "pyproject.toml", SPLIT, '[[tool.mypy.overrides]]\nmodule = "tests.test_a"\nignore_errors = true', '[[tool.mypy.overrides]]\nmodule = ["tests.unit.test_a", "tests.integration.test_save"]\nignore_errors = true'],
  ["a package of modules", "mypy.ini", TOPIC, "[mypy]\n[mypy-tests.core.*]\nignore_errors = True\n", "[mypy]\n[mypy-tests.core.*,tests.unit.core.*,tests.integration.test_c]\nignore_errors = True\n"],
  ["flake8's codes", "setup.cfg", SPLIT, "[flake8]\nper-file-ignores =\n    # why\n    tests/test_a.py: E501, W2\n    src/x.py:F401\n", "[flake8]\nper-file-ignores =\n    # why\n    tests/unit/test_a.py: E501, W2\n    tests/integration/test_save.py: E501, W2\n    src/x.py:F401\n"],
  ["lines of an INI list", ".coveragerc", SPLIT, "[run]\nomit =\n\ttests/test_a.py\n", "[run]\nomit =\n\ttests/unit/test_a.py\n\ttests/integration/test_save.py\n"],
  ["a list inside a string", "pyproject.toml", SPLIT, '[tool.codespell]\nskip = "*.lock,./tests/test_a.py"', '[tool.codespell]\nskip = "*.lock,./tests/unit/test_a.py,./tests/integration/test_save.py"'],
  ["a YAML list", "codecov.yml", SPLIT, 'ignore:\n  - "tests/test_a.py"\n', 'ignore:\n  - "tests/unit/test_a.py"\n  - "tests/integration/test_save.py"\n'],
  ["a regular expression", ".pre-commit-config.yaml", MOVE, "exclude: ^tests/test_a\\.py$\n", "exclude: ^tests/unit/test_a\\.py$\n"],
  ["a verbose one", ".pre-commit-config.yaml", SPLIT, "repos:\n- hooks:\n  - exclude: |\n      (?x)^(\n        docs/.*|\n        tests/test_a.py\n      )$\n", "repos:\n- hooks:\n  - exclude: |\n      (?x)^(\n        docs/.*|\n        (tests/unit/test_a\\.py|tests/integration/test_save\\.py)\n      )$\n"],
  ["one alternative", "pyproject.toml", MOVE, '[tool.mypy]\nexclude = ["^tests/(test_a|test_z)\\\\.py$"]', '[tool.mypy]\nexclude = ["^tests/(unit/test_a|test_z)\\\\.py$"]'],
  ["an expression for a folder", "pyproject.toml", TOPIC, "[tool.black]\nextend-exclude = '^/tests/core/'", "[tool.black]\nextend-exclude = '^/tests/core/|^/tests/unit/core/|^/tests/integration/test_c\\.py$'"],
  ["an expression for a folder's own files", ".pre-commit-config.yaml", SPLIT, "files: ^tests/\\w+\\.py$\n", "files: ^tests/(unit/|integration/)?\\w+\\.py$\n"],
  ["one of several shipped files", "MANIFEST.in", SPLIT, "include tests/test_a.py \\\n  LICENSE\n", "include tests/unit/test_a.py tests/integration/test_save.py \\\n  LICENSE\n"],
  ["a link to a neighbour", "tests/README.md", MOVE, "[`test_a.py`](./test_a.py)", "[`test_a.py`](./unit/test_a.py)"],
  ["ESLint's overrides", "eslint.config.js", JS, "export default [\n  // it's old\n  { files: ['test/a.test.ts'], rules: {} },\n];", "export default [\n  // it's old\n  { files: ['test/unit/a.test.ts', 'test/e2e/b.test.ts'], rules: {} },\n];"],
  ["a negated path", "biome.json", JS, '{"files": {"includes": ["**", "!test/a.test.ts"]}}', '{"files": {"includes": ["**", "!test/unit/a.test.ts", "!test/e2e/b.test.ts"]}}'],
  ["prose and links", "docs/testing.md", MOVE, "See [it](../tests/test_a.py#L3) or tests/test_a.py.", "See [it](../tests/unit/test_a.py#L3) or tests/unit/test_a.py."],
  ["a link whose text is the name", "README.md", { "tests/test_a.py": "tests/e2e/test_b.py" }, "[test_a.py](tests/test_a.py)", "[test_b.py](tests/e2e/test_b.py)"],
  ["a node id", "CONTRIBUTING.rst", SPLIT, "``pytest tests/test_a.py::TestDisk::test_two[x]``", "``pytest tests/integration/test_save.py::test_two[x]``"],
];

describe.each(CASES)("%s", (_title, path, places, before, after) => {
  it("follows, and is proved", () => {
    const { texts, reasons } = relocate({ [path]: before }, places);
    expect(texts).toEqual({ [path]: after });
    expect(reasons).toBe("");
    expect(isEditableReferenceFile(path, RUNNERS)).toBe(true);
  });

  it("is objected to if it does not follow", () => {
    expect(relocate({ [path]: before }, places, {}).reasons).toContain(path);
  });

  it("keeps a byte-order mark, UTF-16 and CRLF", () => {
    const saved = (text: string) => Buffer.from(`\uFEFF${text}\n`.replaceAll("\n", "\r\n"), "utf16le");
    const { changes } = relocate({ [path]: saved(before) }, places);
    expect(changes.get(path)?.bytes()).toEqual(saved(after));
  });
});

it.each([
  ["CODEOWNERS", "* @all\n/tests/ @qa\n"],
  ["MANIFEST.in", "recursive-include tests *.py\nglobal-exclude *.pyc\n"],
  ["ruff.toml", '[lint.per-file-ignores]\n"tests/*" = ["S101"]\n"test_a.py" = ["E501"]\n# tests/test_a.py\n'],
  [".coveragerc", "[run]\nomit = */tests/*\n"],
  [
    "pyproject.toml",
    '[tool.pytest.ini_options]\naddopts = "--ignore tests/test_a.py"\ntestpaths = ["tests/test_a.py"]',
  ],
  ["tox.ini", "[pytest]\ntestpaths = tests/test_a.py\n"],
  ["mypy.ini", "[mypy-tests.*]\nignore_errors = True\n"],
  ["CHANGELOG.md", "Added tests/test_a.py."],
  ["docs/releases/1.0.md", "Added tests/test_a.py."],
  ["tests/data/page.md", "tests/test_a.py"],
  ["README.md", "https://example.org/other/blob/main/tests/test_a.py"],
  ["ruff.toml", '[lint\n"unclosed = ['],
])("leaves %s alone where it needs no edit", (path, text) => {
  expect(relocate({ [path]: text }, MOVE)).toMatchObject({ objections: [], changes: new Map() });
});

it("does not edit workflows, scripts or code", () => {
  const paths = [
    ".github/workflows/codecov.yml",
    "package.json",
    "Makefile",
    "src/a.py",
    "pytest.ini",
    "vitest.config.ts",
  ];
  expect(paths.filter((path) => isEditableReferenceFile(path, RUNNERS))).toEqual([]);
});
