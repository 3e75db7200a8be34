// The parser starts a thread only for large projects.
// fix-tests: tier=unit
import { beforeAll, expect, it } from "vitest";
import { FactStore } from "../../../src/engine/facts/store.js";
import { DEFAULT_LAYOUT } from "../../../src/engine/layouts/choose.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { python } from "../../../src/languages/all.js";
import { Session } from "../../../src/languages/python/discovery/session.js";
import { findProjects } from "../../../src/languages/python/projects.js";
import { PythonProgram } from "../../../src/languages/python/resolve/program.js";
import { loadParser } from "../../../src/languages/python/syntax/parser.js";

const fixture = (name, parameters = "", options = "") =>
  `@pytest.fixture(${options})\ndef ${name}(${parameters}): ...\n`;

function testsIn(code, files = {}) {
  const tree = treeOf({
    "pytest.ini": "[pytest]\npythonpath = .\n",
    "tests/test_it.py": `import pytest\n${code}\n`,
    ...files,
  });
  const [project] = findProjects(tree, python.runners, python.runners, { evenUntested: false, layout: DEFAULT_LAYOUT });
  const session = new Session(new PythonProgram(project.files), new FactStore(tree));
  return session
    .casesIn(session.moduleAt("tests/test_it.py"))
    .map((test) => ({ ...test, setup: session.setupOf(test) }));
}

const setupOf = (code, files?) => testsIn(code, files).at(-1).setup;
const fixturesOf = ({ fixtures }) => [...fixtures].map(([{ name }, { reason }]) => `${name} ${reason}`);

beforeAll(loadParser);

it("lists fixtures in set-up order, each with the reason why it is there", () => {
  const setup = setupOf(`${fixture("clean", "", "autouse=True")}${fixture("marked")}${fixture("named")}
${fixture("engine", "", 'scope="session"')}${fixture("row")}${fixture("db", "engine, row, tmp_path")}
@pytest.mark.usefixtures("marked")
def test_it(db, request): request.getfixturevalue("named")`);
  expect(fixturesOf(setup)).toEqual([
    "engine parameter",
    "clean autouse",
    "marked usefixtures",
    "row parameter",
    "db parameter",
    "named string",
  ]);
  expect([...setup.libraryFixtures]).toEqual(["tmp_path", "request"]);
});

it.each([
  ["", []],
  [", indirect=False", []],
  [', indirect=["b"]', ["b parameter"]],
  [", indirect=True", ["a parameter", "b parameter"]],
  [", indirect=NAMES", ["a parameter", "b parameter"]],
])("sets up only the fixtures that parametrize(…%s) does not replace", (indirect, expected) => {
  const code = `${fixture("a")}${fixture("b")}@pytest.mark.parametrize("a, b", [(1, 2)]${indirect})\ndef test_it(a, b): ...`;
  expect(fixturesOf(setupOf(code))).toEqual(expected);
});

it("adds the fixtures that a computed name could mean only on request", () => {
  const setup = setupOf(`${fixture("a")}def test_it(request): request.getfixturevalue(NAME)`);
  expect([setup.computesName, fixturesOf(setup)]).toEqual([true, []]);
  expect(fixturesOf(setup.withPossibleFixtures(() => []))).toEqual(["a possible"]);
});

it.each([
  [
    "an aliased `lf`",
    'from pytest_lazy_fixtures import lf as lazy\n@pytest.mark.parametrize("x", [lazy("a")])\ndef test_it(x): ...',
  ],
  ["an aliased `usefixtures`", 'uses = pytest.mark.usefixtures\n@uses("a")\ndef test_it(): ...'],
  ["an aliased `patch`", 'from unittest.mock import patch as p\n@p("os.getcwd")\ndef test_it(b, a): ...'],
  ["a function that is only named `patch`", 'def patch(url): ...\n@patch("/x")\ndef test_it(a): ...'],
])("finds the right fixture with %s", (_, code) => {
  expect([...setupOf(fixture("a") + fixture("b") + code).fixtures.keys()].map(({ name }) => name)).toEqual(["a"]);
});

it("finds a fixture that is imported from any production module", () => {
  const files = { "shop/support.py": `import pytest\n${fixture("db")}` };
  expect(fixturesOf(setupOf("from shop.support import db\ndef test_it(db): ...", files))).toEqual(["db parameter"]);
});

it("collects an imported TestCase under any name, but no other production class", () => {
  const classes = `import httpx, unittest
class Contract(unittest.TestCase):\n    def test_holds(self): ...
class LatestClient(httpx.Client):\n    def test_connection(self): ...\n`;
  const tests = testsIn("from shop.api import Contract, LatestClient", { "shop/api.py": classes });
  expect(tests.map(({ names }) => names.join("::"))).toEqual(["Contract::test_holds"]);
});

it("collects an imported class that is named as a test, whatever library its base comes from", () => {
  const files = { "shop/api.py": "import lib\nclass ApiTests(lib.Harness):\n    def test_holds(self): ...\n" };
  expect(testsIn("from shop.api import ApiTests", files)).toHaveLength(1);
});

it("lists the xunit hooks that apply, in the order in which they run", () => {
  const { hooks } = setupOf(`def teardown_module(): ...\ndef setup_function(): ...\n${fixture("setup")}
class Base:\n    def setup_method(self): ...\n    def setup_class(cls): ...
class TestIt(Base):\n    def setup_method(self): ...\n    def test_it(self): ...`);
  expect(hooks.map(({ name, isOverridden }) => [name, isOverridden])).toEqual([
    ["setup_class", false],
    ["setup_method", false],
    ["setup_method", true],
    ["teardown_module", false],
  ]);
});
