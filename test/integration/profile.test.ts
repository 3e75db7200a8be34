// fix-tests: scenario-name-ok

import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { openCheckout } from "../../src/local/open.js";
import { profileCheckout } from "../../src/local/profile.js";
import { profileText } from "../../src/report/profile.js";
import { PIPE } from "../../src/report/terminal.js";
import { contentsOf, folderWith, REPOSITORY } from "../support/folder.js";
import { PYTEST, textsOf } from "../support/tools.js";

afterEach(() => vi.unstubAllEnvs());

/** Profiles the files with a home folder of their own. Only a test that sleeps can pass the budget. */
async function profiled(files, { path = "", ...options } = {}) {
  const root = folderWith({ ...files, "data.txt": "a", ".github/fix-tests.yml": "budgets: { unit: 900 }" });
  const home = join(dirname(root), "home");
  mkdirSync(home);
  vi.stubEnv("HOME", home);
  const before = contentsOf(root);
  if (files["package.json"]) symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  const { report, changes } = await profileCheckout(await openCheckout([join(root, path)]), options);
  const { node_modules: _, ...after } = contentsOf(root);
  expect(after).toEqual(before);
  return { ...report.projects[0], text: profileText(report, true, PIPE), changes };
}

const deeds = (tests) =>
  Object.fromEntries(
    tests.map(({ id, touches }) => [
      id.split("::").at(-1),
      touches.map(({ kind, zone, target }) => `${kind} ${zone === "temp" ? zone : target}`).join(", "),
    ]),
  );

it("sees what pytest tests really do, and not what pytest or an import does", async () => {
  const profile = await profiled({
    ...PYTEST,
    "late.py": "",
    "tests/conftest.py": `import pytest

@pytest.fixture(autouse=True)
def everyone(tmp_path):
    (tmp_path / "shared").write_text("a")
`,
    "tests/unit/test_a.py": `import asyncio, os, pathlib, socket, sqlite3, subprocess, time

def test_pure(tmp_path, capsys, monkeypatch):
    import late
    monkeypatch.setattr("os.getcwd", None)
    sqlite3.connect(":memory:").close()
    asyncio.run(asyncio.sleep(0))
    monkeypatch.undo()
    os.makedirs(pathlib.Path.home(), exist_ok=True)

def test_slow():
    time.sleep(1)

def test_temp(tmp_path):
    (tmp_path / "a").write_text("a")

def test_repository():
    pathlib.Path("out.txt").write_text(pathlib.Path("data.txt").read_text())

def test_home():
    (pathlib.Path.home() / ".cache").mkdir()

def test_outside():
    subprocess.run(["true"])
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
`,
  });
  expect(profile).toMatchObject({ cases: 6, failed: 0 });
  expect(profile.overBudget.map(({ id }) => id)).toContain("tests/unit/test_a.py::test_slow");
  expect(deeds(profile.unitIo)).toEqual({
    test_temp: "write temp",
    test_repository: "read data.txt, write out.txt",
    test_home: "write ~/.cache",
    test_outside: "process true, network 127.0.0.1:0",
  });
  expect(deeds(profile.strayWrites)).toEqual({ test_repository: "write out.txt", test_home: "write ~/.cache" });
  expect(profile.text).toContain("writes `out.txt`, at tests/unit/test_a.py:18");
});

const NODE_TESTS = `
describe("all", () => {
  it("pure", async () => { await LOAD("../../late.js"); new Error().stack; });
  it("slow", () => new Promise((done) => setTimeout(done, 1000)));
  it("repository", async () => fs.writeFileSync("out.txt", await fs.promises.readFile("data.txt")));
  it("home", () => fs.mkdirSync(process.env.HOME + "/.cache"));
  it("outside", async () => {
    childProcess.execFileSync("true");
    await new Promise((done) => { const server = net.createServer().listen({ host: "127.0.0.1", port: 0 }, () => server.close(done)); });
  });
});
`;

it.each([
  [
    "vitest",
    "import",
    (name, from) => `import * as ${name} from "node:${from}";\n`,
    'import { describe, it } from "vitest";\n',
  ],
  ["jest", "require", (name, from) => `const ${name} = require("node:${from}");\n`, ""],
])("sees what %s tests really do, in the files that it is given", async (runner, load, imported, head) => {
  const imports = imported("fs", "fs") + imported("net", "net") + imported("childProcess", "child_process");
  const text = head + imports + NODE_TESTS.replace("LOAD", load);
  const files = { "package.json": JSON.stringify({ scripts: { test: runner } }), "late.js": "" };
  const profile = await profiled(
    { ...files, "test/unit/a.test.js": text, "test/b.test.js": text },
    { path: "test/unit" },
  );
  expect(profile).toMatchObject({ runner, cases: 5, failed: 0 });
  expect(profile.overBudget.map(({ id }) => id)).toContain("test/unit/a.test.js::all::slow");
  expect(deeds(profile.unitIo)).toEqual({
    repository: "read data.txt, write out.txt",
    home: "write ~/.cache",
    outside: "process true, network 127.0.0.1:0",
  });
  expect(Object.keys(deeds(profile.strayWrites))).toEqual(["repository", "home"]);
});

it("keeps the template that pays, and neither one that changes an outcome nor one whose files hold their path", async () => {
  const fixture = (name, seconds, content) => `
@pytest.fixture
def ${name}(tmp_path):
    time.sleep(${seconds})
    (tmp_path / "${name}").write_text(${content})
    return tmp_path / "${name}"
`;
  const tests = `import pytest
SEEN = set()

@pytest.mark.parametrize("number", range(8))
def test_changes_its_copy(site, number):
    assert site.read_text() == "a"
    site.write_text("b")

@pytest.mark.parametrize("number", range(3))
def test_gets_a_new_one(token, pointer, number):
    assert token.read_text() not in SEEN
    SEEN.add(token.read_text())
`;
  const fixtures = [
    fixture("site", 0.7, '"a"'),
    fixture("token", 0.2, "uuid.uuid4().hex"),
    fixture("pointer", 0.15, "str(tmp_path)"),
  ];
  const files = { "tests/conftest.py": `import time, uuid, pytest\n${fixtures.join("")}`, "tests/test_a.py": tests };
  const profile = await profiled({ ...PYTEST, ...files }, { unsafeFixes: true });
  expect(profile.fixtures[0]).toMatchObject({ name: "site", builds: 8 });
  expect(Object.fromEntries(profile.templates.map(({ name, status }) => [name, status]))).toEqual({
    site: "kept",
    token: "dropped",
    pointer: "impossible",
  });
  expect(textsOf(profile.changes)["tests/conftest.py"].match(/def \w+_template/g)).toEqual(["def site_template"]);
});
