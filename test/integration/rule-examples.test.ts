import { execFileSync } from "node:child_process";
import { ts } from "ts-morph";
import { describe, expect, it } from "vitest";
import { autofix } from "../../src/engine/autofix.js";
import { check } from "../../src/engine/check.js";
import { RULES } from "../../src/engine/rules/all.js";
import { changesBetween, treeOf } from "../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../src/languages/all.js";
import { examplesOf, only } from "../support/rule-examples.js";

const agreeing = async () => ({ differences: [], detail: "" });
const textOf = (blob) => Buffer.from(blob.bytes()).toString();

function syntaxErrors(path, text) {
  if (!path.endsWith(".py")) return ts.transpileModule(text, { fileName: path, reportDiagnostics: true }).diagnostics;
  execFileSync("python3", ["-c", "import sys; compile(sys.stdin.buffer.read(), 'test.py', 'exec')"], { input: text });
  return [];
}

describe.each(RULES)("$name", ({ name, runners }) => {
  const examples = examplesOf(name);

  it.each(examples)("flags the marked lines and no others: $title", async ({ files, flagged }) => {
    const { findings } = await check(treeOf(files), LANGUAGES, only(name));
    expect([...new Set(findings.map(({ path, line }) => `${path}:${line}`))].sort()).toEqual(flagged);
  });

  it("has an example to flag, and only for the runners that it lists", () => {
    expect(examples.flatMap(({ flagged }) => flagged)).not.toEqual([]);
    if (runners) expect(new Set(examples.map(({ runner }) => runner))).toEqual(new Set(runners));
  });
});

describe("every fix", () => {
  const savings = { plain: (text) => text, "BOM and CRLF": (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}` };
  const examples = RULES.filter(({ docs }) => /\bThe fix\b/.test(docs)).flatMap(({ name }) => examplesOf(name));

  describe.each(Object.entries(savings))("in a file saved as %s", (_, save) => {
    it.each(examples)("settles and compiles: $rule, $title", async ({ rule, files, fixed }) => {
      const saved = Object.entries(files).map(([path, text]) => [path, path.startsWith("test") ? save(text) : text]);
      const before = treeOf(Object.fromEntries(saved));
      const first = await autofix(before, LANGUAGES, only(rule), { trial: agreeing });
      const second = await autofix(first.tree, LANGUAGES, only(rule), { trial: agreeing });
      const [old, now] = await Promise.all([before, first.tree].map((tree) => check(tree, LANGUAGES, only(rule))));

      expect(first.refused).toEqual([]);
      expect(second.fixed).toEqual([]);
      expect(now.findings).toEqual([]);
      expect(now.tests.map(({ from }) => from)).toEqual(old.tests.map(({ from }) => from));
      for (const [path, blob] of changesBetween(before, first.tree))
        expect(syntaxErrors(path, textOf(blob))).toEqual([]);
      for (const [path, text] of Object.entries(fixed)) expect(textOf(first.tree.get(path))).toBe(save(text));
    });
  });
});
