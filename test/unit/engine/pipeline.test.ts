import { describe, expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { fix } from "../../../src/engine/pipeline.js";
import { readText } from "../../../src/engine/tree/text.js";
import { blobOf, treeOf, withChanges } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { diskTests, sorted, UNIT_TEST } from "../../support/sorting.js";

const units = (amount) =>
  Object.fromEntries(Array.from({ length: amount }, (_, index) => [`tests/test_${index}.py`, UNIT_TEST]));

describe("a report", () => {
  it("gives each step as an op, and the net result as a move", async () => {
    const { ops, moves, tests, pyramid } = await sorted({ "tests/test_disk.py": diskTests("save") });
    expect(ops.map(({ kind }) => kind)).toEqual(["relocate", "rename"]);
    expect(moves).toMatchObject([{ from: "tests/test_disk.py", to: "tests/integration/test_save.py", tests: 1 }]);
    expect(tests).toMatchObject([{ to: "tests/integration/test_save.py::test_save_0", tier: "integration" }]);
    expect([pyramid.before.score, pyramid.after.score]).toEqual([0, 1]);
  });

  it("is the same in whatever order the files were read", async () => {
    const files = { "tests/test_a.py": diskTests("save", "purge"), "tests/test_b.py": diskTests("purge", "save") };
    expect(await sorted(Object.fromEntries(Object.entries(files).reverse()))).toEqual(await sorted(files));
  });

  it("says why a mixed file that was to be divided stays whole", async () => {
    const mixed = `${UNIT_TEST}\n\n${diskTests("save")}\n\ndef setup_module():\n    pass\n`;
    const { heldBack } = await sorted({ "tests/test_notes.py": mixed }, {}, { mixed: "split" });
    expect(heldBack.map(({ reason }) => reason)).toContainEqual(expect.stringMatching(/tiers.*`setup_module`/));
  });

  it("is refused for a project without tests", async () => {
    const tree = treeOf({ "pytest.ini": "[pytest]\n", "notes.py": "" });
    await expect(fix(tree, LANGUAGES, DEFAULT_SETTINGS)).rejects.toThrow("No pytest, Vitest or Jest tests were found");
  });
});

describe("a bounded run", () => {
  it("moves only what is in scope", async () => {
    const { changed } = await sorted(units(3), { scope: ["tests/test_1.py"] });
    expect(changed).toEqual(["tests/test_1.py", "tests/unit/test_1.py"]);
  });

  it("stops at maxFiles, and counts what is left", async () => {
    const { moves, remaining } = await sorted(units(5), { maxFiles: 2 });
    expect([moves.length, remaining]).toEqual([2, 3]);
  });

  it("does not cut a group of ops in two", async () => {
    const files = { "tests/test_a.py": diskTests("save"), "tests/test_b.py": diskTests("save") };
    const { groups, remaining } = await sorted(files, { maxFiles: 1 });
    expect([groups.map(({ paths }) => paths), remaining]).toEqual([[Object.keys(files)], 0]);
  });

  it("holds back an op that is refused, with the reason given", async () => {
    const refuse = ({ from }) => (from === "tests/test_0.py" ? "Not this one." : undefined);
    const { heldBack, moves } = await sorted(units(2), { refuse });
    expect(heldBack).toEqual([{ path: "tests/test_0.py", kind: "relocate", reason: "Not this one." }]);
    expect(moves.map(({ from }) => from)).toEqual(["tests/test_1.py"]);
  });
});

describe("a real run", () => {
  it("narrows a difference to the guilty file in a logarithmic number of runs", async () => {
    let runs = 0;
    const trial = async (_project, _before, after) => {
      runs++;
      return { differences: after.has("tests/unit/test_41.py") ? ["It fails."] : [], detail: "" };
    };
    const { heldBack, moves, proof } = await sorted(units(64), { trial });
    expect(heldBack.map(({ path }) => path)).toEqual(["tests/test_41.py"]);
    expect([moves.length, proof.level]).toEqual([63, "run"]);
    expect(runs).toBeLessThanOrEqual(2 * Math.log2(64) + 2);
  });

  it("holds back one of two moves that only fail together", async () => {
    const trial = async (_project, _before, after) => {
      const both = after.has("tests/unit/test_1.py") && after.has("tests/unit/test_6.py");
      return { differences: both ? ["It fails."] : [], detail: "" };
    };
    expect((await sorted(units(8), { trial })).heldBack.map(({ path }) => path)).toEqual(["tests/test_6.py"]);
  });

  it("overrules what the static proof cannot see through", async () => {
    const files = { "tests/test_0.py": `${UNIT_TEST}    assert len(__spec__.origin)\n` };
    const trial = async () => ({ differences: [], detail: "" });
    expect((await sorted(files)).moves).toHaveLength(0);
    expect((await sorted(files, { trial })).moves).toHaveLength(1);
  });
});

describe("a formatter", () => {
  const files = { "tests/test_disk.py": diskTests("save", "purge"), "tests/test_0.py": UNIT_TEST };
  const replacing = (from, to) => async (_project, tree, paths) =>
    withChanges(tree, new Map(paths.map((path) => [path, blobOf(readText(tree.get(path)).text.replaceAll(from, to))])));

  it("works on edited files only", async () => {
    const { after } = await sorted(files, { format: replacing('"', "'") });
    expect(`${after["tests/integration/test_save.py"]}`).toContain("'n'");
    expect(`${after["tests/unit/test_0.py"]}`).toBe(UNIT_TEST);
  });

  it("is ignored if it changes what a test means", async () => {
    const { after } = await sorted(files, { format: replacing("assert not", "assert") });
    expect(`${after["tests/integration/test_save.py"]}`).toContain("assert not");
  });
});
