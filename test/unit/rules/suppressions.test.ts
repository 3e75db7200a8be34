import { expect, it } from "vitest";
import { findingsOf } from "../../support/findings.js";

const IGNORE = "fix-tests: ignore=tautology it marks the place";

it.each([
  ["its own line", `def test_a():\n    assert 1  # ${IGNORE}\n    assert 2\n`, [3]],
  ["the next line with code", `def test_a():\n    # ${IGNORE}\n    # Really.\n    assert 1\n    assert 2\n`, [5]],
  [
    "the test below",
    `# ${IGNORE}\n@slow\ndef test_a():\n    assert 1\n    assert 2\ndef test_b():\n    assert 3\n`,
    [7],
  ],
  ["the file", `# ${IGNORE.replace("ignore", "ignore-file")}\n\ndef test_a():\n    assert 1\n`, []],
  ["several rules", "def test_a():\n    assert 1  # Fix-Tests: ignore=fake-drift, Tautology -- für später\n", []],
  ["no other rule", "def test_a():\n    assert 1  # fix-tests: ignore=fake-drift on purpose\n", [2]],
  ["nothing from inside a string", `def test_a():\n    assert 1, "# ${IGNORE}"\n`, [2]],
])("covers %s", async (_, text, lines) => {
  for (const saved of [text, text.replaceAll("\n", "\r\n")]) {
    expect(await findingsOf({ "tests/unit/test_a.py": saved })).toEqual(
      lines.map((line) => `tautology error tests/unit/test_a.py:${line}`),
    );
  }
});

it("covers a fixture from above its decorator", async () => {
  const fixture = '@pytest.fixture(scope="session", autouse=True)\ndef quiet(): ...\n';
  const text = `import pytest\n\n# fix-tests: ignore=autouse-placement it is harmless\n${fixture}def test_a(): ...\n`;
  expect(await findingsOf({ "tests/unit/test_a.py": text })).toEqual([]);
});

it("covers a test in TypeScript", async () => {
  const text = `/* ${IGNORE} */\nit("a", () => {\n  expect(1).toBe(1);\n});\nit("b", () => expect(2).toBe(2));\n`;
  expect(await findingsOf({ "test/unit/a.test.ts": text })).toEqual(["tautology error test/unit/a.test.ts:5"]);
});

it("covers the code after a block comment, on the same line or below it", async () => {
  const body = `/* ${IGNORE} */ expect(1).toBe(1);\nexpect(2).toBe(2);\n/* ${IGNORE}\nfor now */\nexpect(3).toBe(3);`;
  const text = `it("a", () => {\n${body}\n});\n`;
  expect(await findingsOf({ "test/unit/a.test.ts": text })).toEqual(["tautology error test/unit/a.test.ts:3"]);
});

it("covers nothing without a reason", async () => {
  const text = "def test_a():\n    assert 1  # fix-tests: ignore=tautology --\n";
  expect(await findingsOf({ "tests/unit/test_a.py": text })).toEqual([
    "tautology error tests/unit/test_a.py:2",
    "bad-suppression warning tests/unit/test_a.py:2",
  ]);
});
