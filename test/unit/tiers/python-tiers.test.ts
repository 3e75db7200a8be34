import { describe, expect, it } from "vitest";
import { verdictOn } from "../../support/verdicts.js";

const SQLALCHEMY = "from sqlalchemy import create_engine\nfrom sqlalchemy.orm import sessionmaker\n";
const WEB = "from fastapi.testclient import TestClient\nfrom books.web import app\n";
const CLI = "from click.testing import CliRunner\nfrom books.cli import main, list_books\n";

describe("integration", () => {
  it.each([
    ["a file in the body", `def test(): open("a.txt").read()`, "reads a file: open"],
    ["a temporary folder", `def test(tmp_path): assert tmp_path`, "uses a temporary folder: tmp_path"],
    [
      "the package",
      `def test(tmp_path): store(tmp_path / "a", 1)`,
      "writes a file: tmp_path → store() → Path.write_text",
    ],
    ["two calls deep", `def test(): books.publish(1)`, "writes a file: publish() → store() → Path.write_text"],
    ["an alias", `from os import remove as drop\ndef test(): drop("a")`, "writes a file: os.remove"],
    [
      "a helper",
      `def help(): revision()\ndef test(): help()`,
      "starts a process: help() → revision() → subprocess.check_output",
    ],
    [
      "a fixture",
      `@pytest.fixture\ndef db(): yield connect("a.db")\ndef test(db): pass`,
      "uses a database: db → connect() → sqlite3.connect",
    ],
    [
      "a set-up hook",
      `class TestIt:\n  def setup_method(self): fetch(1)\n  def test(self): pass`,
      "talks to a server: setup_method → fetch() → requests.get",
    ],
    ["a branch that an argument selects", `def test(): render("a", log="a.log")`, "writes a file: render() → open"],
    [
      "a default collaborator",
      `def test(): Shelf().add(1)`,
      "writes a file: Shelf.add() → Disk.put() → store() → Path.write_text",
    ],
  ])("finds I/O in %s, and says how", async (_, code, evidence) => {
    expect(await verdictOn(code)).toMatchObject({ tier: "integration", evidence: expect.arrayContaining([evidence]) });
  });

  it.each([
    ["an autouse fixture of its own file", `@pytest.fixture(autouse=True)\ndef always(): publish(1)\ndef test(): pass`],
    ["usefixtures", `@pytest.fixture\ndef out(): publish(1)\n@pytest.mark.usefixtures("out")\ndef test(): pass`],
    ["one of its parameters", `@pytest.mark.parametrize("act", [title, publish])\ndef test(act): act("a")`],
    [
      "a fixture's parameter",
      `@pytest.fixture(params=[Disk])\ndef disk(request): return request.param()\ndef test(disk): disk.put(1)`,
    ],
    ["an async test", `async def test():\n  import asyncio\n  await asyncio.open_connection("localhost", 1)`],
    ["a thread's target", `def test(): threading.Thread(target=publish, args=[1]).start()`],
    ["a thread's subclass", `class Job(threading.Thread):\n  def run(self): publish(1)\ndef test(): Job().start()`],
    ["__getattr__", `def test(): Catalogue().add(1)`],
    ["a module from importorskip", `def test(): pytest.importorskip("redis").Redis().get("a")`],
    [
      "a session on a real engine",
      `${SQLALCHEMY}Session = sessionmaker(bind=create_engine("sqlite:///a.db"))\ndef test(): Session().commit()`,
    ],
    ["the handler of a route", `${WEB}def test(): TestClient(app).post("/books/12")`],
    ["a call after its patch has ended", `def test():\n  with patch("books.core.store"): pass\n  publish(1)`],
    ["a tear-down hook", `class TestIt:\n  def teardown_method(self): os.remove("a")\n  def test(self): pass`],
    [
      "a class's tear-down hook",
      `import unittest\nclass TestIt(unittest.TestCase):\n  @classmethod\n  def tearDownClass(cls): os.remove("a")\n  def test(self): pass`,
    ],
    ["teardown_class", `class TestIt:\n  def teardown_class(cls): os.remove("a")\n  def test(self): pass`],
    ["teardown_module", `def teardown_module(): os.remove("a")\ndef test(): pass`],
    ["tearDownModule", `def tearDownModule(): os.remove("a")\nclass TestIt:\n  def test(self): pass`],
    [
      "a call that a tear-down hook only restores",
      `class TestIt:\n  def teardown_method(self): books.core.store = store\n  def test(self): publish(1)`,
    ],
    [
      "a lazy fixture",
      `from pytest_lazy_fixtures import lf\n@pytest.fixture\ndef out(): publish(1)\n@pytest.mark.parametrize("x", [lf("out")])\ndef test(x): pass`,
    ],
    [
      "a fixture that a parameter names",
      `@pytest.fixture\ndef out(tmp_path): pass\n@pytest.mark.parametrize("name", ["out"])\ndef test(request, name): request.getfixturevalue(name)`,
    ],
    [
      "an indirect parameter",
      `@pytest.fixture\ndef disk(request): return request.param()\n@pytest.mark.parametrize("disk", [Disk], indirect=True)\ndef test(disk): disk.put(1)`,
    ],
    ["a row with one cell", `@pytest.mark.parametrize(["act"], [(publish,)])\ndef test(act): act("a")`],
    ["a table that is saved", `import pandas\ndef test(): pandas.DataFrame().to_csv("a.csv")`],
    ["Django's TestCase", `from django.test import TestCase\nclass TestIt(TestCase):\n  def test(self): pass`],
    ["another program", `def test(): subprocess.run(["git", "status"])`],
    [
      "a server of the test's own",
      `import http.server, requests\ndef test():\n  http.server.HTTPServer(("", 0), None)\n  requests.get("http://localhost")`,
    ],
  ])("counts %s", async (_, code) => {
    expect((await verdictOn(code)).tier).toBe("integration");
  });
});

describe("unit", () => {
  it.each([
    ["str.replace", `def test(): assert title("a_b").replace("A", "b")`],
    ["a function that is only named", `def test(): assert callable(store)`],
    ["a local name that is spelled like I/O", `def open(x): return x\ndef test(): open("a")`],
    ["a path that is only computed", `def test(): assert (Path("a") / "b").with_suffix(".c").name`],
    ["a stream in memory", `import zipfile\ndef test(): zipfile.ZipFile(io.BytesIO(), "w")`],
    ["a table that is only rendered", `import pandas\ndef test(): pandas.DataFrame().to_csv(index=False)`],
    ["a database in memory", `def test(): connect(":memory:").execute("select 1")`],
    [
      "a session in memory",
      `${SQLALCHEMY}def test(): sessionmaker(bind=create_engine(os.getenv("DB", "sqlite://")))().commit()`,
    ],
    ["a branch that is not selected", `def test(): render("a")`],
    ["a patch as a decorator", `@patch("books.core.store")\ndef test(store): publish(1)`],
    ["a patch as a block", `def test():\n  with patch("requests.get"): fetch(1)`],
    ["a patch of a method", `def test():\n  with patch.object(Path, "write_text"): publish(1)`],
    [
      "monkeypatch",
      `def test(monkeypatch):\n  monkeypatch.setattr(subprocess, "check_output", lambda _: b"")\n  revision()`,
    ],
    [
      "a patch in a fixture",
      `@pytest.fixture\ndef quiet(mocker): mocker.patch("books.core.requests")\ndef test(quiet): fetch(1)`,
    ],
    ["a mocked network", `import responses\n@responses.activate\ndef test(): fetch(1)`],
    ["a mock as the collaborator", `def test(): Shelf(Mock()).add(1)`],
    ["a mock in place of a default", `def test(): shelve(1, Mock())`],
    ["a stub in place of a default", `import types\ndef test(): shelve(1, types.SimpleNamespace(put=print))`],
    ["a fake as the collaborator", `class Fake:\n  def put(self, book): pass\ndef test(): Shelf(Fake()).add(1)`],
    ["a fixture that is not asked for", `@pytest.fixture\ndef out(): publish(1)\ndef test(): pass`],
    ["what a framework injects into a handler", `${WEB}def test(): TestClient(app).get("/books/12")`],
    [
      "a CLI runner on the test's own command",
      `import click\n${CLI}def test():\n  @click.command()\n  def own(): pass\n  CliRunner().invoke(own)`,
    ],
  ])("does not count %s", async (_, code) => {
    expect(await verdictOn(code)).toMatchObject({ tier: "unit", evidence: [] });
  });

  it("applies the patches of a fixture that the settings request", async () => {
    const files = {
      "pytest.ini": "[pytest]\npythonpath = .\nusefixtures = quiet\n",
      "tests/conftest.py": 'import pytest\n@pytest.fixture\ndef quiet(mocker): mocker.patch("books.core.store")\n',
    };
    expect((await verdictOn("def test(): publish(1)", files)).tier).toBe("unit");
  });

  it("does not count an autouse fixture in a conftest.py", async () => {
    const conftest = "import pytest\n@pytest.fixture(autouse=True)\ndef home(tmp_path): tmp_path.touch()\n";
    expect((await verdictOn("def test(): pass", { "tests/conftest.py": conftest })).tier).toBe("unit");
  });
});

describe("e2e", () => {
  const SERVE = "import httpx, uvicorn\nfrom books.web import app\n";
  it.each([
    ["a declared script", `def test(): subprocess.run(["books", "lend", "Emma"])`, ["lend"]],
    ["a shell line", `def test(): subprocess.run("uv run books --verbose list", shell=True)`, ["list"]],
    [
      "python -m",
      `def run(*words): subprocess.run([sys.executable, "-m", "books", *words])\ndef test(): run("list")`,
      ["list"],
    ],
    ["the script without a subcommand", `def test(): subprocess.run(["books", "--help"])`, ["books"]],
    ["a CLI runner", `${CLI}def test(): CliRunner().invoke(main, ["lend"])`, ["lend"]],
    ["a CLI runner on a subcommand", `${CLI}def test(): CliRunner().invoke(list_books)`, ["list"]],
    ["a browser", `def test(page): page.goto("/")`, []],
    ["Selenium", `from selenium import webdriver\ndef test(): webdriver.Firefox()`, []],
    [
      "its server in a thread",
      `${SERVE}def test():\n  threading.Thread(target=lambda: uvicorn.run(app)).start()\n  httpx.get("http://localhost")`,
      [],
    ],
    [
      "its server in a process",
      `${SERVE}def test():\n  subprocess.Popen(["uvicorn", "books.web:app"])\n  httpx.get("http://localhost")`,
      [],
    ],
    [
      "an MCP client",
      `from mcp import StdioServerParameters as P\ndef test(): P(command="python", args=["-m", "books"])`,
      ["books"],
    ],
  ])("recognises %s", async (_, code, subject) => {
    expect(await verdictOn(code)).toMatchObject({ tier: "e2e", subject });
  });

  it("names the binary too where there are several", async () => {
    const files = { "setup.cfg": "[options.entry_points]\nconsole_scripts =\n  shelve = books.core:publish\n" };
    expect((await verdictOn(`def test(): subprocess.run(["books", "lend"])`, files)).subject).toEqual([
      "books",
      "lend",
    ]);
  });
});

describe("a demotion", () => {
  const tierIn = async (folder, code) => (await verdictOn(code, { path: `tests/${folder}/test_it.py` })).tier;

  it("is made when all that the test calls is resolved", async () => {
    expect(await tierIn("integration", `def test(): assert borrow(title("a")).days() == 14`)).toBe("unit");
    expect(
      await tierIn(
        "integration",
        `def test(monkeypatch):\n  monkeypatch.setattr("books.core.store", lambda *_: 1)\n  publish(1)`,
      ),
    ).toBe("unit");
    expect(await tierIn("e2e", `def test(): publish(1)`)).toBe("integration");
  });

  it.each([
    ["an unknown library", `import acme\ndef test(): acme.go()`],
    ["an unknown fixture", `def test(acme): pass`],
    ["a computed function", `def test(): getattr(books, os.environ["NAME"])()`],
    ["a computed fixture", `def test(request): request.getfixturevalue(os.environ["NAME"])`],
    ["an unknown module from importorskip", `def test(): pytest.importorskip("acme").go()`],
    ["I/O on a branch that is not taken", `def test(): render("a")`],
    [
      "a patch with something real",
      `def test(monkeypatch):\n  monkeypatch.setattr(books.core, "store", revision)\n  publish(1)`,
    ],
    [
      "a patch with a helper that does I/O",
      `def spy(*_): open("a")\ndef test():\n  with patch("books.core.store", spy): publish(1)`,
    ],
    ["eval", `def test(): eval("1")`],
  ])("is stopped by %s", async (_, code) => {
    expect(await tierIn("integration", code)).toBe("integration");
  });

  it("is stopped by a process that might be the project's", async () => {
    expect(await tierIn("e2e", `def test(): subprocess.run(["./start.sh"])`)).toBe("e2e");
  });
});

describe("a declared tier", () => {
  it.each([
    ["a mark", `@pytest.mark.e2e\ndef test(): pass`, "e2e"],
    ["a module's mark", `pytestmark = pytest.mark.integration\ndef test(): pass`, "integration"],
    ["a comment", `def first(): pass\n# fix-tests: tier=unit\ndef test(): publish(1)`, "unit"],
  ])("from %s outranks the analysis", async (_, code, tier) => {
    expect((await verdictOn(code)).tier).toBe(tier);
  });
});
