import { expect, it } from "vitest";
import { attempt, withResult } from "../../../src/engine/attempt.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { Vetoes } from "../../../src/engine/planning/vetoes.js";
import { readText } from "../../../src/engine/tree/text.js";
import { blobOf, treeOf, withChanges } from "../../../src/engine/tree/tree.js";
import { python } from "../../../src/languages/all.js";

const tree = treeOf({
  "pyproject.toml": '[tool.pytest.ini_options]\npythonpath = ["."]\n',
  ".github/CODEOWNERS": "/tests/test_disk.py @storage\n",
  "notes/__init__.py": 'def save(path):\n    return path.write_text("")\n\n\ndef purge(path):\n    path.unlink()\n',
  "notes/drafts.py": 'def save(path):\n    return path.write_text("draft")\n',
  "tests/data/note.txt": "",
  "tests/__snapshots__/test_disk.ambr": "# serializer version: 1\n# name: test_saves\n  0\n# ---\n",
  "tests/conftest.py": "import pytest\n\n\n@pytest.fixture\ndef author():\n    return 1\n",
  "tests/test_disk.py": `import os
from pathlib import Path

import pytest

from notes import purge, save

pytestmark = pytest.mark.slow
LIMIT = 3
SEEN = []


def name_for(number):
    return f"note-{number}"


def unused():
    return "kept"


@pytest.fixture(autouse=True)
def quiet(monkeypatch):
    monkeypatch.setenv("QUIET", "1")


@pytest.fixture
def draft(author):
    return "draft"


@pytest.fixture
def final():
    return "final"


def test_saves(tmp_path, draft, snapshot):
    SEEN.append(LIMIT)
    assert save(tmp_path / name_for(draft)) == snapshot


def test_saves_again(tmp_path, final):
    assert save(tmp_path / final) == len(SEEN) - 1


@pytest.mark.skipif(os.name == "nt", reason="locks")
def test_purges():
    assert purge(Path(__file__).parent / "data" / name_for(2)) is None
`,
});

const SAVE = "tests/integration/test_save.py";
const PURGE = "tests/integration/test_purge.py";
const HELPERS = "tests/integration/_helpers.py";
const SNAPSHOT = "tests/integration/__snapshots__/test_save.ambr";

const [project] = await python.projects(tree);
const settings = { ...DEFAULT_SETTINGS, minSplit: 1 };
const task = { project, suite: project.read(tree), settings, options: {}, vetoes: new Vetoes() };
const right = attempt(task, new Set(["tests/test_disk.py"]));
const result = right.outcome.after.tree;

function replacing(path, pattern, replacement) {
  const { text } = readText(result.get(path));
  if (text.replace(pattern, replacement) === text) throw new Error(`${path} has no ${pattern}.`);
  return [[path, blobOf(text.replace(pattern, replacement))]];
}

const adding = (path, text) => [[path, blobOf(text)]];
const objectionsTo = (changes) => withResult(task, right, withChanges(result, new Map(changes))).objections;
const CONFTEST = "tests/integration/conftest.py";
const fixture = (head) => `import pytest\n\n\n@pytest.fixture${head}:\n    return 2\n`;

it("accepts the right result", () => {
  expect(right.objections).toEqual([]);
  expect([...result.keys()]).toEqual(expect.arrayContaining([SAVE, PURGE, HELPERS, SNAPSHOT]));
});

it("accepts other layout, quotes and names", () => {
  const changes = [
    ...replacing(SAVE, /LIMIT/g, "MOST"),
    ...replacing(PURGE, /"/g, "'"),
    ...replacing(HELPERS, "(number)", "(\n    number,\n)"),
  ];
  expect(objectionsTo(changes)).toEqual([]);
});

it.each([
  ["a dropped test", () => replacing(SAVE, /def test_saves_again[\s\S]*/, ""), "would not collect"],
  ["a hidden test", () => replacing(SAVE, "test_saves_again", "test_saves"), "would not collect"],
  ["a copied test", () => adding("tests/test_copy.py", "def test_purges():\n    pass\n"), "start to collect"],
  ["an ignored file", () => adding(CONFTEST, 'collect_ignore = ["test_purge.py"]\n'), "would not collect"],
  ["a changed assertion", () => replacing(PURGE, "is None", "is not None"), "its code"],
  ["a changed constant", () => replacing(SAVE, "LIMIT = 3", "LIMIT = 4"), "its code"],
  ["a changed helper", () => replacing(HELPERS, "note-", "memo-"), "its code"],
  ["an import of a namesake", () => replacing(SAVE, "from notes ", "from notes.drafts "), "its code"],
  ["a lost import", () => replacing(PURGE, "from pathlib import Path\n", ""), "import of `Path`"],
  ["a bent path", () => replacing(PURGE, ".parent.parent", ".parent"), "its code"],
  ["a swapped fixture", () => replacing(SAVE, /final\)/g, "draft)"), "fixture `final`"],
  ["a shadowed fixture", () => adding(CONFTEST, fixture("\ndef author()")), "fixture `draft`"],
  ["a widened fixture", () => replacing(SAVE, "fixture\ndef final", 'fixture(scope="module")\ndef final'), "`final`"],
  ["a lost autouse fixture", () => replacing(PURGE, "(autouse=True)", ""), "lose the autouse fixture"],
  ["a gained autouse fixture", () => adding(CONFTEST, fixture("(autouse=True)\ndef loud()")), "gain the autouse"],
  ["a gained hook", () => replacing(PURGE, /$/, "\n\ndef setup_function():\n    pass\n"), "gain the hook"],
  ["a spread mark", () => replacing(SAVE, "pytest.mark.slow", "[pytest.mark.slow, pytest.mark.skip]"), "gain the mark"],
  ["a lost module mark", () => replacing(PURGE, /pytestmark.*/, ""), "lose the mark"],
  ["a changed skip condition", () => replacing(PURGE, '== "nt"', '!= "nt"'), "the mark"],
  ["a module-level skip", () => replacing(PURGE, /$/, '\npytest.importorskip("yaml")\n'), "gain the statement"],
  [
    "reordered tests that share state",
    () => replacing(SAVE, /(def test_saves\([\s\S]*?)(def test_saves_again[\s\S]*)/, "$2\n\n$1"),
    "in another order",
  ],
  ["a lost snapshot", () => [[SNAPSHOT, null]], "lose the snapshot"],
  ["a changed snapshot", () => replacing(SNAPSHOT, "  0", "  1"), "the snapshot"],
  ["lost unused code", () => replacing(SAVE, /def unused.*\n.*\n/, ""), "which no test uses"],
  ["a syntax error", () => replacing(HELPERS, "):", ")"), "its code"],
  ["an unbound name", () => replacing(PURGE, /$/, "\n\ndef more():\n    return gone\n"), "is not defined"],
  ["a lost owner", () => adding(".github/CODEOWNERS", "/tests/test_disk.py @storage\n"), "CODEOWNERS"],
])("rejects %s", (_, corrupt, complaint) => {
  expect(objectionsTo(corrupt()).map(({ reason }) => reason)).toContainEqual(expect.stringContaining(complaint));
});
