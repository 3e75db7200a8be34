import { describe, expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { fix } from "../../../src/engine/pipeline.js";
import { move } from "../../../src/engine/tools/move.js";
import { treeOf, withChanges } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { PYTEST, textsOf, VITEST } from "../../support/tools.js";

async function moved(files, target, tier, settings = {}) {
  const tree = treeOf(files);
  const [path, ...names] = target.split("::");
  const all = { ...DEFAULT_SETTINGS, ...settings };
  const { changes } = await move(tree, LANGUAGES, all, { path, name: names.join("::") || undefined, tier });
  const next = await fix(withChanges(tree, changes), LANGUAGES, { ...all, mixed: "split" });
  return { changes, texts: textsOf(changes), nextOps: next.report.ops };
}

describe("pytest", () => {
  const test = (name) => `def test_${name}():\n    assert title("${name}")\n`;
  const method = (name) =>
    test(name)
      .replace("()", "(self)")
      .replace(/^(?=.)/gm, "    ");
  const module = (...parts) => `from notes import title\n\n\n${parts.join("\n\n")}`;
  const project = (text, others = {}) => ({
    ...PYTEST,
    "notes.py": "def title(text):\n    return text.title()\n",
    "tests/unit/test_title.py": text,
    ...others,
  });

  it("pins a file with one comment, so that fix leaves it there", async () => {
    const text = module(test("a"), test("b"));
    const { texts, nextOps } = await moved(project(text), "tests/unit/test_title.py", "integration");
    expect(texts).toEqual({
      "tests/unit/test_title.py": null,
      "tests/integration/test_title.py": `# fix-tests: tier=integration\n\n${text}`,
    });
    expect(nextOps).toEqual([]);
  });

  it("takes one test, and leaves the others even if they are unsorted", async () => {
    const files = project("", { "tests/test_title.py": module(test("a"), test("b")) });
    const { texts } = await moved(files, "tests/test_title.py::test_b[1-2]", "e2e");
    expect(texts).toEqual({
      "tests/test_title.py": module(test("a")),
      "tests/e2e/__init__.py": "",
      "tests/e2e/test_title.py": module(`# fix-tests: tier=e2e\n${test("b")}`),
    });
  });

  it("makes a function of a method whose class stays", async () => {
    const text = module(`class TestTitle:\n${method("a")}\n${method("b")}`);
    const { texts, nextOps } = await moved(project(text), "tests/unit/test_title.py::TestTitle::test_b", "e2e");
    expect(texts["tests/unit/test_title.py"]).toBe(module(`class TestTitle:\n${method("a")}`));
    expect(texts["tests/e2e/test_title.py"]).toBe(module(`# fix-tests: tier=e2e\n${test("b")}`));
    expect(nextOps).toEqual([]);
  });

  it("pins a class with one comment", async () => {
    const group = `class TestTitle:\n${method("a")}\n${method("b")}`;
    const { texts } = await moved(project(module(group, test("c"))), "tests/unit/test_title.py::TestTitle", "e2e");
    expect(texts["tests/e2e/test_title.py"]).toBe(module(`# fix-tests: tier=e2e\n${group}`));
  });

  it("corrects the comments that are there instead of adding one", async () => {
    const text = (tier) => `# fix-tests: tier=${tier}\n\n${module(`# fix-tests: tier=${tier}\n${test("a")}`)}`;
    const { texts } = await moved(project(text("unit")), "tests/unit/test_title.py", "e2e");
    expect(texts["tests/e2e/test_title.py"]).toBe(text("e2e"));
  });

  it("pins each test where a mark would outrank a comment at the head", async () => {
    const text = `import pytest\n${module(`@pytest.mark.unit\n${test("a")}`)}`;
    const { texts } = await moved(project(text), "tests/unit/test_title.py", "e2e");
    expect(texts["tests/e2e/test_title.py"]).toContain("# fix-tests: tier=e2e\n@pytest.mark.unit\n");
  });

  it("keeps each test pinned through a merge", async () => {
    const host = { "tests/e2e/test_title.py": module(`# fix-tests: tier=e2e\n${test("z")}`) };
    const { texts, nextOps } = await moved(
      project(module(test("a"), test("b")), host),
      "tests/unit/test_title.py",
      "e2e",
    );
    expect(texts["tests/e2e/test_title.py"].match(/def test_/g)).toHaveLength(3);
    expect(nextOps).toEqual([]);
  });

  it("keeps a shebang, the coding line, the encoding and the line ends", async () => {
    const head = "#!/usr/bin/env python\n# coding: latin-1\n";
    const saved = (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "latin1");
    const body = `"""Café."""\n${module(test("a"))}`;
    const { changes } = await moved(project(saved(head + body)), "tests/unit/test_title.py", "e2e");
    expect(changes.get("tests/e2e/test_title.py").bytes()).toEqual(saved(`${head}# fix-tests: tier=e2e\n${body}`));
  });

  it("only pins what lies in the tier already, and does so once", async () => {
    const { texts } = await moved(project(module(test("a"))), "tests/unit/test_title.py", "unit");
    expect(Object.keys(texts)).toEqual(["tests/unit/test_title.py"]);
    expect((await moved(project("", texts), "tests/unit/test_title.py", "unit")).texts).toEqual({});
  });

  const shares = "SEEN = []\n\n\ndef test_a():\n    SEEN.append(1)\n\n\ndef test_b():\n    assert SEEN\n";
  const inherits = `import unittest\n${module(`class TestTitle(unittest.TestCase):\n${method("a")}\n${method("b")}`)}`;
  it.each([
    ["an unknown test", module(test("alpha")), "::test_alpah", /no test `test_alpah`. Did you mean `test_alpha`/],
    ["a test that shares state", shares, "::test_b", /must stay with other tests in its file: .*`SEEN`/],
    ["a method of a class with a base", inherits, "::TestTitle::test_a", /`TestTitle` cannot be divided/],
    ["a file with a syntax error", "def test_a(:\n", "", /test_title.py:1` cannot be read/],
    ["a file without tests", "x = 1\n", "", /has no test that/],
  ])("refuses %s", async (_, text, name, message) => {
    await expect(moved(project(text), `tests/unit/test_title.py${name}`, "e2e")).rejects.toThrow(message);
  });

  it("refuses a move after which the runner would not collect the test", async () => {
    const files = project(module(test("a")), {
      "pyproject.toml": `${PYTEST["pyproject.toml"]}norecursedirs = ["e2e"]\n`,
    });
    await expect(moved(files, "tests/unit/test_title.py", "e2e")).rejects.toThrow(/Cannot move .* would not collect/);
  });

  it("refuses a file that the config keeps", async () => {
    const files = project("", { "tests/old/test_title.py": module(test("a")) });
    await expect(moved(files, "tests/old/test_title.py", "e2e", { keep: ["old"] })).rejects.toThrow(/`keep` lists/);
  });
});

describe("Vitest", () => {
  const module = (body, up = "../..") =>
    `import { describe, expect, it } from "vitest";\nimport { title } from "${up}/src/title.js";\n\n${body}`;
  const test = (name) => `  it("${name}", () => {\n    expect(title("${name}")).not.toBe("");\n  });\n`;
  const block = (name, ...tests) => `describe("${name}", () => {\n${tests.join("\n")}});\n`;
  const project = (files) => ({
    ...VITEST,
    "src/title.ts": "export const title = (text: string) => text;\n",
    ...files,
  });

  it("takes one test out of its block", async () => {
    const files = project({ "test/unit/title.test.ts": module(block("title", test("a"), test("b c"))) });
    const { texts, nextOps } = await moved(files, "test/unit/title.test.ts::title::b c", "integration");
    expect(texts).toEqual({
      "test/unit/title.test.ts": module(block("title", test("a"))),
      "test/integration/title.test.ts": module(block("title", `  // fix-tests: tier=integration\n${test("b c")}`)),
    });
    expect(nextOps).toEqual([]);
  });

  it("pins a block with one comment", async () => {
    const two = block("two", test("b"), test("c"));
    const files = project({ "test/unit/title.test.ts": module(`${block("one", test("a"))}\n${two}`) });
    const { texts } = await moved(files, "test/unit/title.test.ts::two", "e2e");
    expect(texts["test/e2e/title.test.ts"]).toBe(module(`// fix-tests: tier=e2e\n${two}`));
  });

  it("pins a file from beside its source below its pragma", async () => {
    const [pragma, body] = ["/** @vitest-environment node */\n", block("title", test("a"))];
    const files = project({ "src/title.test.ts": pragma + module(body, "..").replace("../src/", "./") });
    const { texts, nextOps } = await moved(files, "src/title.test.ts", "e2e");
    expect(texts["tests/e2e/title.test.ts"]).toBe(`${pragma}// fix-tests: tier=e2e\n\n${module(body)}`);
    expect(nextOps).toEqual([]);
  });
});
