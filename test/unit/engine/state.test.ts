import { describe, expect, it } from "vitest";
import { FactStore } from "../../../src/engine/facts/store.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { python, typescript } from "../../../src/languages/all.js";

/** The names of the tests that are tied, the groups that share state, and the leaked overrides. */
async function stateOf(language, files) {
  const tree = treeOf(files);
  const suite = (await language.projects(tree))[0].read(tree);
  const tests = suite.files.flatMap((file) => file.tests);
  const nameOf = (id) => id.split("::").at(-1);
  const groups = new Set(tests.flatMap((test) => suite.fingerprint(test).sharing));
  return {
    tied: tests.filter((test) => test.ties.length > 0).map(({ id }) => nameOf(id)),
    shared: [...groups].map((group) => `${group.tests.map(nameOf).join(" ")}${group.uncertain ? " ?" : ""}`),
    leaks: tests.flatMap((test) => suite.leaksOf(test)).map(({ text }) => text),
  };
}

const NOTHING = { tied: [], shared: [], leaks: [] };

describe("in Vitest", () => {
  const state = (code, files = {}) =>
    stateOf(typescript, {
      "package.json": '{ "type": "module", "scripts": { "test": "vitest" } }',
      "src/mail.ts": "export function send() {}",
      "test/a.test.ts": `import { afterAll, afterEach, expect, it, test, vi } from "vitest";\n${code}`,
      ...files,
    });

  it.each(["", "// vi.restoreAllMocks()", "/* using mockRestore */"])("sees a spy leak with %j", async (comment) => {
    const result = await state(`
      afterEach(() => { ${comment}
        expect(1).toBe(1); });
      it("spies", () => { ${comment}
        vi.spyOn(Date, "now"); });
      it("reads", () => { Date.now(); });`);
    expect(result.shared).toEqual(["spies reads ?"]);
  });

  it("accepts a restore in a hook", async () => {
    const result = await state(`
      afterEach(vi.restoreAllMocks);
      it("spies", () => { vi.spyOn(Date, "now"); });
      it("reads", () => { Date.now(); });`);
    expect(result).toEqual(NOTHING);
  });

  it.each(["// now", "const now = 1;"])("does not count %j as a use of a spy", async (line) => {
    const result = await state(`
      it("spies", () => { vi.spyOn(Date, "now"); });
      it("other", () => { ${line}
      });`);
    expect(result).toEqual(NOTHING);
  });

  it.each([
    ["a declared global", "declare const VERSION: number;", "globalThis.VERSION = 1;", "expect(VERSION).toBe(1);"],
    ["a default import", 'import now from "lodash/now";', 'vi.spyOn(Date, "now");', "now();"],
    ["a library's wrapper", 'import { ofetch } from "ofetch";', 'vi.stubGlobal("fetch", vi.fn());', "ofetch();"],
    ["an imported key", 'import { KEY } from "../src/keys.js";', 'vi.stubEnv("MODE", "a");', "process.env[KEY];"],
    ["a regular expression", "", 'vi.stubEnv("MODE", "a");', "pick(process.env, /^MODE/);"],
    ["a shorthand property", "", 'vi.stubEnv("MODE", "a");', "const MODE = text(); parse({ MODE });"],
    ["a default value", "", 'process.env.A = "a";', 'const a = process.env.A; if (!a) process.env.A = "b";'],
  ])("sees a leak that is read through %s", async (_, top, change, read) => {
    const result = await state(`${top}\nit("sets", () => { ${change} });\nit("reads", () => { ${read} });`, {
      "src/keys.ts": 'export const KEY = "MODE";',
    });
    expect(result.shared).toEqual(["sets reads ?"]);
  });

  it("ties the tests that fill a list which any library's `assert` checks", async () => {
    const result = await state(`
      import assert from "tiny-invariant";
      const seen = [];
      afterAll(() => { assert(seen.length === 2); });
      it("one", () => { seen.push(1); });
      it("two", () => { seen.push(2); });`);
    expect(result.tied).toEqual(["one", "two"]);
  });

  it("follows a mock through a renamed import", async () => {
    const result = await state(`
      import { send as post } from "../src/mail.js";
      import * as mail from "../src/mail.js";
      it("answers", () => { vi.mocked(post).mockReturnValue(1); });
      it("calls", () => { mail.send(); });`);
    expect(result.shared).toEqual(["answers calls ?"]);
  });

  it.each(["original", "value"])("tells a saved value from a used one, if named %s", async (name) => {
    const second = (use) =>
      state(`
        it("leaks", () => { process.env.MODE = "a"; });
        it("second", () => {
          const ${name} = process.env.MODE;
          process.env.MODE = "b";
          ${use}
        });`);
    expect((await second(`process.env.MODE = ${name};`)).shared).toEqual([]);
    expect((await second(`process.env.MODE = ${name} + "c";`)).shared).toEqual(["leaks second ?"]);
    expect((await second(`expect(${name}).toBe("a");`)).shared).toEqual(["leaks second ?"]);
  });

  it("does not let one variable restore another with a longer name", async () => {
    const result = await state(`
      it("leaks", () => { process.env.MODE_X = "a"; delete process.env.MODE; });
      it("reads", () => { expect(process.env.MODE_X).toBe("a"); });`);
    expect(result).toEqual({ tied: [], shared: ["leaks reads ?"], leaks: ["process.env.MODE_X"] });
  });

  it("does not take a write in production code for a restore", async () => {
    const files = { "src/mode.ts": "export function set(mode: string) { process.env.MODE = mode; }" };
    const code = `import { set } from "../src/mode.js";\nit("sets", () => { process.env.MODE = "a"; set("b"); });`;
    expect((await state(code, files)).leaks).toEqual(["process.env.MODE"]);
  });

  it("reports a stub whose restore is only a comment", async () => {
    const result = await state(`// vi.unstubAllEnvs()\nit("stubs", () => { vi.stubEnv("A", "1"); });`);
    expect(result.leaks).toEqual(['vi.stubEnv("A", "1")']);
  });

  it.each([
    ["// do not throw or expect here", []],
    ["expect(made).toHaveLength(2);", ["one", "two"]],
  ])("ties the users of a clean-up list only if its hook asserts: %s", async (line, tied) => {
    const result = await state(`
      const made: string[] = [];
      afterAll(() => { ${line}
        for (const name of made) console.log(name); });
      it("one", () => { made.push("a"); });
      it("two", () => { made.push("b"); });`);
    expect(result.tied).toEqual(tied);
  });

  it("ignores `this` in a comment", async () => {
    const result = await state(`
      const tools = { twice(n: number) { /* this doubles */ return 2 * n; } };
      it("one", () => { tools.twice(1); });
      it("two", () => { tools.twice(2); });`);
    expect(result).toEqual(NOTHING);
  });
});

describe("in pytest", () => {
  const project = (code, files = {}) => ({
    "pytest.ini": "[pytest]\npythonpath = .\naddopts = --doctest-modules\n",
    "tests/test_a.py": `import os\nimport pytest\n${code}\n`,
    ...files,
  });
  const state = (code, files) => stateOf(python, project(code, files));
  const READER = { "tests/test_b.py": 'import os\ndef test_reads():\n    assert os.getenv("MODE")\n' };
  const LEAK = { tied: [], shared: ["test_sets test_reads ?"], leaks: ['os.environ["MODE"]'] };

  it.each(["value", "environ"])("sees a leak into another file, of a variable named %s", async (name) => {
    expect(await state(`def test_sets(${name}):\n    os.environ["MODE"] = ${name}`, READER)).toEqual(LEAK);
  });

  it("sees a leak through an alias", async () => {
    const result = await state('from os import environ as e\ndef test_sets():\n    e["MODE"] = "a"', READER);
    expect(result).toEqual({ ...LEAK, leaks: ['e["MODE"]'] });
  });

  it.each([
    ["a second value", 'os.environ["MODE"] = "a"\n    os.environ["MODE"] = "b"'],
    ["an earlier removal", 'os.environ.pop("MODE", None)\n    os.environ["MODE"] = "b"'],
    ["a write after a nested generator", 'def rows():\n        yield 1\n    os.environ["MODE"] = "b"'],
    ["a call of __setitem__", 'os.environ.__setitem__("MODE", "b")'],
    ["a block that restores nothing", 'with pytest.warns():\n        os.environ["MODE"] = "b"'],
  ])("does not take %s for a restore", async (_, body) => {
    expect((await state(`def test_sets():\n    ${body}`, READER)).shared).toEqual(LEAK.shared);
  });

  it.each([
    'kept = os.environ["MODE"]\n    os.environ["MODE"] = "a"\n    os.environ["MODE"] = kept',
    'with mock.patch.dict("os.environ"):\n        os.environ["MODE"] = "a"',
    'os.environ["MODE"] = "a"\n    try:\n        pass\n    finally:\n        del os.environ["MODE"]',
    'request.addfinalizer(lambda: os.environ.pop("MODE"))\n    os.environ["MODE"] = "a"',
  ])("accepts the restore in %j", async (body) => {
    expect(await state(`from unittest import mock\ndef test_sets(request):\n    ${body}`, READER)).toEqual(NOTHING);
  });

  it.each([
    'os.environ["MODE"] = "a"\n    request.addfinalizer(undo)',
    'with mock.patch.dict(in_dict="os.environ"):\n        os.environ["MODE"] = "a"',
    'kept = dict(os.environ)\n    os.environ["MODE"] = "a"\n    os.environ["MODE"] = kept["MODE"]',
    'env = os.environ\n    monkeypatch.setitem(env, "MODE", "b")\n    os.environ["MODE"] = "a"',
  ])("reports no leak in %j", async (body) => {
    const undo = 'from unittest import mock\ndef undo():\n    del os.environ["MODE"]';
    expect((await state(`${undo}\ndef test_sets(request, monkeypatch):\n    ${body}`)).leaks).toEqual([]);
  });

  it("reports no leak if a fixture gives the test a copy to put back", async () => {
    const code = `@pytest.fixture\ndef kept():\n    return dict(os.environ)
def test_sets(kept):\n    os.environ["MODE"] = "a"\n    os.environ.update(kept)`;
    expect((await state(code)).leaks).toEqual([]);
  });

  it("keeps a test whose fixture overwrites a leak in its place before a later reader", async () => {
    const code = `@pytest.fixture\ndef mode():\n    os.environ["MODE"] = "b"
def test_sets():\n    os.environ["MODE"] = "a"\ndef test_resets(mode):\n    assert os.environ["MODE"]`;
    expect((await state(code, READER)).shared).toEqual(["test_sets test_resets test_reads ?"]);
  });

  it("does not take a fixture's own import of a variable for a restore", async () => {
    const code = `from conf import CONF\n@pytest.fixture\ndef level():\n    from conf import CONF\n    return CONF["a"]
def test_sets(level):\n    CONF["a"] = 2\ndef test_gets():\n    assert CONF["a"]`;
    expect((await state(code, { "conf.py": 'CONF = {"a": 1}\n' })).tied).toEqual(["test_sets", "test_gets"]);
  });

  it("holds a test that only might be restored, but reports no finding", async () => {
    const code =
      'def test_sets(names):\n    os.environ["MODE"] = "a"\n    for name in names:\n        del os.environ[name]';
    expect(await state(code, READER)).toEqual({ ...LEAK, leaks: [] });
  });

  it("does not take a test for a teardown by its name", async () => {
    const result = await state('def test_teardown_order():\n    os.environ["MODE"] = "a"');
    expect(result.leaks).toEqual(LEAK.leaks);
  });

  it("ties a leak to its reader in one file, without reading the state of other files", async () => {
    const code = 'def test_sets():\n    os.environ["MODE"] = "a"\ndef test_gets():\n    assert os.environ["MODE"]';
    const files = project(code, READER);
    const tree = treeOf(files);
    const store = new FactStore(tree);
    const [found] = await python.projects(tree, { store });
    const [file] = found.read(tree).files;
    store.analysed.clear();
    expect(file.tests.map(({ ties }) => ties[0].reason)).toEqual(
      Array(2).fill("they share the environment variable `MODE`"),
    );
    expect([...store.analysed]).toEqual(["tests/test_a.py"]);
  });

  const using = (name) => `def test_one():\n    assert ${name}\ndef test_two():\n    assert ${name}`;

  it.each(["cls", "klass"])("sees a class that counts through %s", async (name) => {
    const code = `class Ids:\n    @classmethod\n    def take(${name}):\n        ${name}.last = 1\n${using("Ids.take()")}`;
    expect((await state(code)).tied).toEqual(["test_one", "test_two"]);
  });

  it.each([
    "kind = type(self)\n        kind.last = 1",
    "type(self).first, self.last = 1, 2",
    "for cls in type(self).__mro__[:1]:\n            cls.last = 1",
  ])("sees a class that changes itself with %j", async (body) => {
    const code = `class Ids:\n    def take(self):\n        ${body}\n${using("Ids().take()")}`;
    expect((await state(code)).tied).toEqual(["test_one", "test_two"]);
  });

  it.each([
    ["@orm.as_declarative()\nclass Base: ...", 2],
    ["class Base(orm.Entity): ...", 2],
    ["from orm import Record as Base", 2],
    ["class Base: ...\ndef models():\n    return Base.__subclasses__()", 2],
    ["class Base:\n    def __init_subclass__(cls):\n        orm.add(cls.__name__)", 2],
    ["class Base: ...", 0],
  ])("keeps one copy of a model unless its base is plain: %j", async (base, tied) => {
    const code = `from models import Base\nclass Row(Base):\n    pass\n${using("Row()")}`;
    expect((await state(code, { "models.py": `import orm\n${base}\n` })).tied).toHaveLength(tied);
  });

  it.each([
    ["pydantic.BaseModel", 0],
    ["other.BaseModel", 2],
  ])("knows whether instances of %s share a list in the class body", async (base, tied) => {
    const code = `import other, pydantic\nclass Row(${base}):\n    seen = []\n${using("Row()")}`;
    expect((await state(code)).tied).toHaveLength(tied);
  });

  it("does not take a subclass of a named tuple for frozen", async () => {
    const code = "import typing\nclass Pair(typing.NamedTuple):\n    a: int\nclass Box(Pair): ...\nBOX = Box(1)";
    expect((await state(`${code}\n${using("BOX")}`)).tied).toHaveLength(2);
  });

  it("sees a temporary folder that comes from pytest's config", async () => {
    const conftest = `import pytest\n@pytest.fixture(scope="session")
def folder(request):\n    return str(request.config._tmp_path_factory.mktemp("a"))\n`;
    const code = "def test_one(folder): ...\ndef test_two(folder): ...";
    expect((await state(code, { "tests/conftest.py": conftest })).tied).toHaveLength(2);
  });

  it.each(["Base", "Root"])("keeps one copy of a model whose base is named %s", async (name) => {
    const models = { "models.py": `from sqlalchemy.orm import declarative_base\n${name} = declarative_base()\n` };
    const code = `from models import ${name}\nclass Row(${name}):\n    pass\n${using("Row()")}`;
    expect((await state(code, models)).tied).toEqual(["test_one", "test_two"]);
  });

  it.each([
    ["PLUGINS.append(cls)", ["test_one", "test_two"]],
    ["cls.label = cls.__name__", []],
  ])("keeps one copy of a class only if its base records it: %s", async (line, tied) => {
    const plugins = { "plugins.py": `PLUGINS = []\nclass Plugin:\n    def __init_subclass__(cls):\n        ${line}\n` };
    const code = `from plugins import Plugin\nclass Mine(Plugin):\n    pass\n${using("Mine()")}`;
    expect((await state(code, plugins)).tied).toEqual(tied);
  });

  it.each([
    ["a doctest", `# >>> 1\n${using("1")}`, []],
    ["a class variable", `class Ids:\n    # cls.last = 1\n    size = 1\n${using("Ids.size")}`, []],
    [
      "a frozen class",
      `class Box(  # frozen=True\n):\n    pass\nBOX = Box()\n${using("BOX")}`,
      ["test_one", "test_two"],
    ],
  ])("does not take a comment for %s", async (_, code, tied) => {
    expect((await state(code)).tied).toEqual(tied);
  });
});
