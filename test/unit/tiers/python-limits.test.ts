import { describe, expect, it } from "vitest";
import { LIBRARY, placedTests, verdictOn } from "../../support/verdicts.js";

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");

describe("the analysis ends", () => {
  const fanOut = lines(40, (n) => `def f${n}(x): return [${lines(8, (k) => `f${n + 1}(x + "${k}"),`)}]`);
  const nested = (n) => `def f${n}(): return ${"[".repeat(900)}f${n + 1}()${"]".repeat(900)}`;

  it.each([
    ["mutual recursion", "def a(x): b([x])\ndef b(x): a([x, x])", "a(1)"],
    ["calls that fan out", fanOut, `f0("")`],
    [
      "a value that doubles with each line",
      `def grow(x):\n${lines(200, () => "  x = [x, x]")}\n  return x`,
      "title(grow(1))",
    ],
    [
      "a path that doubles with each line",
      `def grow(x):\n${lines(200, () => "  x = x / x")}\n  return x`,
      `str(grow(Path("a")))`,
    ],
    ["a large table", `TABLE = {${lines(20_000, (n) => `"${n}": "${n}",`)}}`, "title(TABLE)"],
    ["constants in a circle", "A = [B, B]\nB = [A, A]", "title(A)"],
    ["a class that is its own base", "class A(B): pass\nclass B(A): pass", "A().go()"],
    ["a long chain of elif", `def pick(x):\n  if x(): pass\n${lines(500, () => "  elif x(): pass")}`, "pick(Mock())"],
  ])("on %s, and keeps its evidence", async (_, definitions, call) => {
    expect((await verdictOn(`${definitions}\ndef test():\n  publish(1)\n  ${call}`)).tier).toBe("integration");
  });

  it("on code that would overflow the stack, and demotes nothing", async () => {
    const code = `${lines(20, nested)}\ndef test(): f0()`;
    expect((await verdictOn(code, { path: "tests/e2e/test_it.py" })).tier).toBe("e2e");
  });
});

it("assesses a test alike wherever it lies, and whatever comes before it", async () => {
  const tests = [
    `def test_patched():\n  with patch("books.core.store"): publish(1)`,
    "def test_real(): publish(1)",
    `def test_fake(): Shelf(Mock()).add(render("a"))`,
    `def test_default(): Shelf().add(render("a", "log"))`,
  ];
  const assessed = async (path, chosen) => {
    const text = `from unittest.mock import Mock, patch\nfrom books import *\n${chosen.join("\n")}\n`;
    return (await placedTests({ [path]: text })).map(({ test }) => ({
      ...test.assess(),
      ceiling: test.assess().ceiling,
      doubt: test.assess().doubt,
    }));
  };
  const together = await assessed("tests/test_a.py", tests);
  expect(together.map(({ floor }) => floor)).toEqual(["unit", "integration", "unit", "integration"]);
  expect(await assessed("tests/e2e/test_b.py", tests.toReversed())).toEqual(together.toReversed());
  for (const [index, test] of tests.entries())
    expect(await assessed("tests/unit/deep/test_c.py", [test])).toEqual([together[index]]);
});

it("gives the same verdicts on files with a BOM, CRLF and tabs", async () => {
  const code = `import subprocess, books
def test_a():
    subprocess.run(["books", "lend"])
# fix-tests: tier=unit
def test_b():
    books.publish("é")
def test_c():
    books.publish(1)`;
  const files = { ...LIBRARY, "tests/test_a.py": code };
  const resaved = (text) => `\uFEFF${text.replaceAll("    ", "\t").replaceAll("\n", "\r\n")}`;
  const verdicts = async (texts) => (await placedTests(texts)).map(({ verdict }) => verdict);
  const clean = await verdicts(files);
  expect(clean.map(({ tier }) => tier)).toEqual(["e2e", "unit", "integration"]);
  const others = Object.entries(files).map(([path, text]) => [path, resaved(text)]);
  expect(await verdicts(Object.fromEntries(others))).toEqual(clean);
});
