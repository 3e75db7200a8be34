import { expect, it } from "vitest";
import { nextBaseline } from "../../../src/engine/check.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { fix } from "../../../src/engine/pipeline.js";
import { BASELINE_PATH } from "../../../src/engine/rules/baseline.js";
import { treeOf, withChanges } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { findingsOf, SOURCES } from "../../support/findings.js";

const OLD = `from notes import _pad, load, save


class TestDisk:
    def test_saves(self, tmp_path):
        assert save(tmp_path / _pad("a"))
        assert True

    def test_loads(self, tmp_path):
        (tmp_path / "a").write_text("")
        assert len(load(tmp_path / _pad("a"))) >= 0
`;
const FILES = {
  "tests/test_disk.py": OLD,
  "test/a.test.ts": 'import { expect, it } from "vitest";\n\nit("holds", () => expect(1).toBe(1));\n',
};

async function adopted(files, options = {}) {
  const text = await nextBaseline(treeOf({ ...SOURCES, ...files }), LANGUAGES, DEFAULT_SETTINGS, options);
  return { ...files, [BASELINE_PATH]: text };
}

it("excuses what there was, unless it is turned off", async () => {
  const files = await adopted(FILES);
  expect(await findingsOf(files)).toEqual([]);
  expect(await findingsOf(files, {}, { baseline: false })).toEqual(await findingsOf(FILES));
});

it("outlasts our own moves, which flatten the class and split the file", async () => {
  const before = treeOf({ ...SOURCES, ...(await adopted(FILES)) });
  const { changes } = await fix(before, LANGUAGES, { ...DEFAULT_SETTINGS, minSplit: 1 });
  const after = withChanges(before, changes);
  expect(await findingsOf(after, {}, { baseline: false })).toEqual(
    [
      "private-imports warning tests/integration/.*load",
      "tautology error tests/integration/.*load",
      "private-imports warning tests/integration/.*save",
      "tautology error tests/integration/.*save",
      "tautology error test/unit/a.test.ts",
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(await findingsOf(after)).toEqual([]);
});

it("outlasts an edit, but does not excuse one more finding in the same test", async () => {
  const files = await adopted(FILES);
  const edited = OLD.replace("assert True", "assert True\n        assert 1");
  expect(await findingsOf({ ...files, "tests/test_disk.py": edited })).toEqual([
    "tautology error tests/test_disk.py:8",
  ]);
});

it("does not excuse the same import in a new file", async () => {
  const files = { ...(await adopted(FILES)), "tests/unit/test_new.py": "from notes import _pad\ndef test_a(): ...\n" };
  expect(await findingsOf(files)).toEqual(["private-imports warning tests/unit/test_new.py:1"]);
});

it("keeps what it had outside the scope", async () => {
  const files = await adopted(FILES);
  expect(await adopted(files, { scope: ["test"] })).toEqual(files);
});

it("is read as people save it", async () => {
  const files = await adopted(FILES);
  const saved = `\uFEFF${files[BASELINE_PATH].replaceAll("\n", "\r\n")}`;
  expect(await findingsOf({ ...files, [BASELINE_PATH]: saved })).toEqual([]);
});

it.each([
  ["<<<<<<< HEAD", "is not valid JSON"],
  ["null", "is not a baseline"],
  ['{"version": 1, "findings": [null]}', "is not a baseline"],
  ['{"version": 2}', "has version 2"],
])("refuses %s", async (text, cause) => {
  await expect(findingsOf({ ...FILES, [BASELINE_PATH]: text })).rejects.toThrow(`${BASELINE_PATH} ${cause}`);
});

it("outlasts a split of tests that reach a private name, and a move that brings up a file's name", async () => {
  const reaching = OLD.replace("from notes import _pad, ", "import notes\nfrom notes import ").replaceAll(
    "_pad(",
    "notes._pad(",
  );
  const nameless = 'def test_writes(tmp_path):\n    assert open(tmp_path / "a", "w")\n';
  const files = await adopted({ "tests/test_disk.py": reaching, "tests/test_machine.py": nameless });
  const before = treeOf({ ...SOURCES, ...files });
  const after = withChanges(before, (await fix(before, LANGUAGES, { ...DEFAULT_SETTINGS, minSplit: 1 })).changes);
  const all = (await findingsOf(after, {}, { baseline: false })).map((finding) => finding.split(" ")[0]);
  expect(all.filter((rule) => rule !== "tautology").sort()).toEqual([
    "no-package-symbol",
    "private-imports",
    "private-imports",
  ]);
  expect(await findingsOf(after)).toEqual([]);
});
