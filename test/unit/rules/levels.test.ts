import { expect, it } from "vitest";
import { parseConfig } from "../../../src/config/config.js";
import { findingsOf } from "../../support/findings.js";

const FILES = {
  "tests/unit/test_a.py": "def test_1():\n    assert True\n",
  "tests/unit/old/test_b.py": "def test_holds():\n    assert 1\n",
  "tests/unit/old/test_c.py": "def test_holds():\n    assert 2\n",
};
const under = (yaml) => findingsOf(FILES, parseConfig(yaml, "fix-tests.yml"));

it("turns rules off and on", async () => {
  expect(await under("rules: { tautology: off, vague-test-name: error }")).toEqual([
    "vague-test-name error tests/unit/test_a.py:1",
  ]);
});

it("lets the last override that names a rule win, by folder or by glob", async () => {
  const yaml = `overrides:
  - { paths: [./tests/unit/old/], rules: { tautology: warning } }
  - { paths: ["**/test_c.py"], rules: { tautology: off } }
  - { paths: [tests], rules: { file-naming: off } }`;
  expect(await under(yaml)).toEqual([
    "tautology warning tests/unit/old/test_b.py:2",
    "tautology error tests/unit/test_a.py:2",
  ]);
});

it("turns a rule on for one path alone", async () => {
  const yaml = "rules: { tautology: off }\noverrides: [{ paths: [tests/unit/test_a.py], rules: { tautology: error } }]";
  expect(await under(yaml)).toEqual(["tautology error tests/unit/test_a.py:2"]);
});

it("names the rule that was meant", () => {
  expect(() => under("rules:\n  tautologie: off")).toThrow(
    "fix-tests.yml:2: Unknown key `rules.tautologie`. Did you mean `tautology`?",
  );
});

it("blames the copy that lies in the scope", async () => {
  const twin = "from notes import load\n\n\ndef test_is_there():\n    assert load\n";
  const files = { "tests/unit/test_a.py": twin, "tests/unit/test_b.py": twin };
  expect(await findingsOf(files, {}, { scope: ["tests/unit/test_a.py"] })).toEqual([
    "duplicate-tests warning tests/unit/test_a.py:4",
  ]);
});
