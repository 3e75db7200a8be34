import { beforeAll, describe, expect, it } from "vitest";
import { check } from "../../src/engine/check.js";
import { FactStore } from "../../src/engine/facts/store.js";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { fix } from "../../src/engine/pipeline.js";
import { treeOf, withChanges } from "../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../src/languages/all.js";
import { cacheWith } from "../support/cache.js";

const WRITES = 'open("a", "w").write("b")';
const fixture = (name, body) => `import pytest\n\n\n@pytest.fixture\ndef ${name}():\n    return ${body}\n`;
const test = (name, body, fixtures = "") => `\n\ndef test_${name}(${fixtures}):\n    assert ${body}\n`;

const PYTHON = {
  "pyproject.toml": '[tool.pytest.ini_options]\npythonpath = ["."]\n',
  "README.md": "Notes",
  "notes/__init__.py": "def title(text):\n    return text.title()\n",
  "tests/conftest.py": fixture("draft", '"a"'),
  "tests/helpers.py": "def sample():\n    return 1\n",
  "tests/plugin.py": fixture("folder", WRITES),
  "tests/test_title.py": `from notes import title\n${test("upper", 'title("a") == "A"')}`,
  "tests/test_draft.py": test("is_text", 'draft == "a"', "draft"),
  "tests/test_folder.py": test("exists", "folder", "folder"),
  "tests/test_sample.py": `from helpers import sample\n${test("one", "sample() == 1")}`,
  "tests/test_base.py": `def make():\n    return 2\n${test("two", "make() == 2")}`,
  "tests/test_derived.py": `from test_base import make\n${test("even", "make() % 2 == 0")}`,
};

const VITEST = {
  "package.json": '{ "devDependencies": { "vitest": "4" } }',
  "src/title.ts": "export const title = (text: string) => text.toUpperCase();\n",
  "test/title.test.ts": 'import { title } from "../src/title";\nit("shouts", () => expect(title("a")).toBe("A"));\n',
  "test/length.test.ts": 'import { title } from "../src/title";\nit("keeps", () => expect(title("")).toBe(""));\n',
};

/** The report, and the files that a language had to analyse. */
async function checked(files, options = {}) {
  const stores = [];
  const languages = LANGUAGES.map((language) => ({
    projects(tree, given) {
      stores.push(given.store);
      return language.projects(tree, given);
    },
  }));
  const report = await check(treeOf(files), languages, DEFAULT_SETTINGS, options);
  return { report: JSON.stringify(report), shown: [...stores[0].analysed] };
}

/** Checks each state in turn with one cache, and expects what a run without it gives. */
async function expectAsCold(...states) {
  const cache = cacheWith();
  let previous = "";
  for (const files of states) {
    const { report } = await checked(files);
    expect(report).not.toBe(previous);
    expect((await checked(files, { cache })).report).toBe(report);
    previous = report;
  }
}

describe("with a warm cache", () => {
  const warm = cacheWith();
  beforeAll(() => checked({ ...PYTHON, ...VITEST }, { cache: warm }));
  const shownAfter = async (changes) =>
    (await checked({ ...PYTHON, ...VITEST, ...changes }, { cache: cacheWith(warm.read()) })).shown;

  it("reads no test file after a change to a file that no language needs", async () => {
    expect(await shownAfter({ "README.md": "More notes" })).toEqual([]);
  });

  it.each(["tests/test_title.py", "test/title.test.ts"])("reads only %s after a change to it", async (path) => {
    expect(await shownAfter({ [path]: `${{ ...PYTHON, ...VITEST }[path]}\n` })).toEqual([path]);
  });
});

it.each(
  Object.entries({
    "a test": { "tests/test_title.py": test("upper", WRITES) },
    "a conftest.py": { "tests/conftest.py": fixture("draft", WRITES) },
    "a helper": { "tests/helpers.py": `def sample():\n    return ${WRITES}\n` },
    "production code": { "notes/__init__.py": `def title(text):\n    return ${WRITES}\n` },
    "pytest's settings": { "pyproject.toml": '[tool.pytest.ini_options]\npython_files = ["test_t*.py"]\n' },
    "a test file that another imports": { "tests/test_base.py": `def make():\n    return ${WRITES}\n` },
    "a test file's imports": { "tests/test_title.py": `from test_base import *\n${test("upper", "make()")}` },
    "the plugins that a test file loads": { "tests/test_title.py": 'pytest_plugins = ["plugin"]\n' },
    "a test that makes it the twin of another": { "tests/test_title.py": test("again", 'draft == "a"', "draft") },
    "a test file that breaks its syntax": { "tests/test_title.py": "def test_upper(:\n" },
    "the set of files": { "tests/unit/test_new.py": test("new", WRITES) },
  }),
)("notices a change to %s, and its undoing", (_, changes) => expectAsCold(PYTHON, { ...PYTHON, ...changes }, PYTHON));

it("notices a change to a test file that a conftest.py imports", () => {
  const files = { ...PYTHON, "tests/conftest.py": `from test_base import make\n${fixture("draft", "make()")}` };
  return expectAsCold(files, { ...files, "tests/test_base.py": `def make():\n    return ${WRITES}\n` });
});

it("reads a test file that is imported by a module which no test reached before", () => {
  const files = {
    ...PYTHON,
    "notes/late.py": "from tests.test_base import make\n",
    "tests/test_base.py": `def make():\n    return ${WRITES}\n${test("two", "make()")}`,
  };
  return expectAsCold(files, {
    ...files,
    "tests/test_title.py": `from notes.late import make\n${test("a", "make()")}`,
  });
});

it("notices a change to TypeScript source", () => {
  const source = 'import { rmSync } from "node:fs";\nexport const title = (text: string) => rmSync(text);\n';
  return expectAsCold(VITEST, { ...VITEST, "src/title.ts": source });
});

it("answers for the whole suite after a run on one file", async () => {
  const cache = cacheWith();
  await checked(PYTHON, { cache, scope: ["tests/test_title.py"] });
  expect((await checked(PYTHON, { cache })).report).toBe((await checked(PYTHON)).report);
});

it("reuses the facts about a file when a retry moves other files, or adds files that it cannot see", async () => {
  const tree = treeOf(PYTHON);
  const store = new FactStore(tree);
  const [project] = await LANGUAGES[0].projects(tree, { store });
  const analysedIn = (files) => {
    store.analysed.clear();
    const suite = project.read(withChanges(tree, treeOf(files)));
    for (const test of suite.files.flatMap(({ tests }) => tests)) suite.fingerprint(test);
    return [...store.analysed].filter((path) => path.includes("/test_"));
  };
  const attempt = { "tests/unit/test_a.py": test("first", "1"), "tests/e2e/test_b.py": test("second", "2") };
  expect(analysedIn(attempt)).toHaveLength(8);
  expect(analysedIn({ ...attempt, "README.md": "See tests/unit", "tests/unit/_shared.py": "" })).toEqual([]);
  expect(analysedIn({ ...attempt, "tests/unit/__init__.py": "" })).toEqual(["tests/unit/test_a.py"]);
  expect(analysedIn({ ...attempt, "tests/e2e/conftest.py": "def pytest_collection_modifyitems(): ..." })).toHaveLength(
    8,
  );
});

it("keeps the facts that `fix` stored when a test file that it would move is edited", async () => {
  const cache = cacheWith();
  await fix(treeOf(PYTHON), LANGUAGES, DEFAULT_SETTINGS, { cache });
  await checked(PYTHON, { cache });
  const edited = { ...PYTHON, "tests/test_title.py": `${PYTHON["tests/test_title.py"]}\n` };
  expect((await checked(edited, { cache })).shown).toEqual(["tests/test_title.py"]);
});
