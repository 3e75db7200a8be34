import { expect, it } from "vitest";
import { diskTests, sorted } from "../../support/sorting.js";

const CLEAN = diskTests("save", "purge").replaceAll('"n"', '"é"');
const SAVE = "tests/integration/test_save.py";
const CODING = "# -*- coding: cp1252 -*-\n";

it.each([
  ["a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["Windows line ends", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["old Mac line ends", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["tabs", (text) => Buffer.from(text.replaceAll("    ", "\t"))],
  ["a coding line", (text) => Buffer.from(CODING + text, "latin1")],
])("splits a file with %s into parts that are saved the same way", async (_, save) => {
  const clean = await sorted({ "tests/test_disk.py": CLEAN });
  const saved = await sorted({ "tests/test_disk.py": save(CLEAN) });
  expect(saved.ops).toEqual(clean.ops);
  expect(saved.after[SAVE]).toEqual(save(`${clean.after[SAVE]}`));
});

it("splits a file with no last newline like any other", async () => {
  const { after } = await sorted({ "tests/test_disk.py": CLEAN.trimEnd() });
  expect(after).toEqual((await sorted({ "tests/test_disk.py": CLEAN })).after);
});

it.each([
  ["has a syntax error", "def test_broken(:\n"],
  ["nested more than 1000 deep", `x = ${"[".repeat(1200)}${"]".repeat(1200)}\n`],
  ["larger than 5 MB", `# ${"x".repeat(6e6)}\n`],
  ["encoding `klingon` is unknown", "# coding: klingon\n"],
])("leaves a file alone, and says that it %s", async (complaint, text) => {
  const { changed, findings } = await sorted({ "tests/test_odd.py": text, "tests/test_disk.py": diskTests("save") });
  expect(changed).toEqual([SAVE, "tests/test_disk.py"]);
  expect(findings).toMatchObject([{ path: "tests/test_odd.py", message: expect.stringContaining(complaint) }]);
});
