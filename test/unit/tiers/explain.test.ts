import { describe, expect, it } from "vitest";
import { DEFAULT_CONFIG, explain, LANGUAGES, treeOf } from "../../../src/index.js";
import { explanationText } from "../../../src/report/explanation.js";
import { PIPE } from "../../../src/report/terminal.js";
import { LIBRARY } from "../../support/verdicts.js";

const HEAD = "from books import fetch, publish, render, revision\n";
const FILES = {
  "tests/test_disk.py": `${HEAD}class TestOut:\n  def test_one(self): publish(1)\n  def test_two(self): publish(2)\n`,
  "tests/unit/test_text.py": `${HEAD}def test_plain(): render("a")\n`,
  "tests/integration/test_world.py": `${HEAD}def test_a(): fetch(1)\ndef test_b(): revision()\ndef test_c(): publish(1)\n`,
  "tests/test_broken.py": "def test(:\n",
};
const explained = (options, files = FILES) =>
  explain(treeOf({ ...LIBRARY, ...files }), LANGUAGES, DEFAULT_CONFIG, options);

describe("explain", () => {
  it("shows the chain to a test's tier and to its file's name", async () => {
    const report = await explained({ scope: ["tests/test_disk.py"], name: "test_one[a-1]" });
    expect(explanationText(report, PIPE)).toMatchInlineSnapshot(`
      "TestOut::test_one tests/test_disk.py:3
        tier       integration
        because    writes a file: publish() → store() → Path.write_text
        subject    \`publish\`
        exercises  publish ×1

      tests/test_disk.py
        relocate   → tests/integration/test_disk.py
                   integration: writes a file: publish() → store() → Path.write_text
        rename     → tests/integration/test_publish.py
                   2 tests exercise \`publish\`
        name       tests/integration/test_publish.py
                   2 tests exercise \`publish\`
      "
    `);
  });

  it("says what would stop a demotion", async () => {
    const [{ tests, ops, names }] = (await explained({ name: "test_plain" })).files;
    expect(tests).toMatchObject([{ tier: "unit", ceiling: "integration", doubt: expect.stringContaining("render()") }]);
    expect(ops).toEqual([]);
    expect(names).toEqual([{ path: "tests/unit/test_text.py", reason: "unit files keep their names" }]);
  });

  it("says why a file of many subjects keeps its name", async () => {
    const { files } = await explained({ scope: ["tests/integration"] });
    expect(files[0].names[0].reason).toBe("no subject covers half of it: 1 of 3 tests exercises `fetch`");
  });

  it("takes a class for its tests", async () => {
    expect((await explained({ name: "TestOut" })).files.flatMap(({ tests }) => tests)).toHaveLength(2);
  });

  it("explains a Vitest test in the same terms", async () => {
    const files = {
      "package.json": '{ "devDependencies": { "vitest": "4" } }',
      "test/disk.test.ts": `import { readFileSync } from "node:fs";\nimport { it } from "vitest";\nit("reads [a]", () => { readFileSync("a"); });\n`,
    };
    const [{ tests }] = (await explained({ name: "reads [a]" }, files)).files;
    expect(tests).toMatchObject([{ tier: "integration", to: "test/integration/disk.test.ts::reads [a]" }]);
  });

  it("names what it cannot find or read", async () => {
    await expect(explained({ scope: ["tests/unit"], name: "test_pla" })).rejects.toThrow(
      "There is no test named `test_pla` in `tests/unit`.",
    );
    await expect(explained({ scope: ["tests/test_broken.py"] })).rejects.toThrow(
      /cannot be read: it has a syntax error/,
    );
  });
});
