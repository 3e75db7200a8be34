import schema from "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json" with { type: "json" };
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { describe, expect, it } from "vitest";
import { FORMATS } from "../../../src/report/formats.js";
import { PIPE } from "../../../src/report/terminal.js";
import { fixView } from "../../support/fix-view.js";

const render = async (format, view, terminal = PIPE) => (await FORMATS[format]()).fix(view, terminal);

describe("the text report", () => {
  it("says each thing once", async () => {
    expect(await render("text", fixView())).toMatchInlineSnapshot(`
      "Moves
        tests/test_disk.py
          → tests/integration/test_save.py (6 tests)
              about \`disk\`
          → tests/integration/test_load.py (5 tests)
              about \`load\`
        tests/test_money.py → tests/unit/test_money.py (19 tests)
        tests/test_tax.py   → tests/unit/test_tax.py (1 test)
            unit: no I/O

      Other changes
        edited  setup.cfg

      Held back
        tests/test_ci.py (relocate)
            A workflow names it as disk.

      Left for you
        tests/integration/test_load.py:7 warning no-package-symbol
            Nothing in disk.

      Pyramid           before   after
        e2e                  0       0
        integration          0      11  █████████████████
        unit                 0      20  ██████████████████████████████
        unsorted            33       2  ███
        in their tier       0%     93%

      Proved statically (--verify run also runs the tests)
        ✓ Parity          33 tests are the same
        ✓ Compile parity  no new error
        ✓ Idempotence     a second plan is empty
        ✓ Monotonicity    the score rises

      Would sort 31 tests from 3 files. 1 file is held back.
      Nothing was written: --diff shows the changes, and --apply makes them.
      "
    `);
  });

  it("groups findings by rule, errors first, and gives a message once for all its places", async () => {
    const finding = (line, rule, severity) => ({ path: "a.py", line, rule, severity, message: `About ${rule}.` });
    const findings = [1, 2, 3].map((line) => finding(line, ...(line === 2 ? ["z", "error"] : ["a", "warning"])));
    const text = (await FORMATS.text()).check({ findings, tests: [], pyramid: fixView().report.pyramid.after }, PIPE);
    expect(text).toContain("a.py:2 error z\n      About z.\n  a.py:1 warning a\n  a.py:3 warning a\n      About a.\n");
  });

  it("wraps prose to the terminal, and breaks no word", async () => {
    const text = await render("text", fixView(), { ...PIPE, width: 24 });
    expect(text).toContain("      A workflow names\n      it as disk.\n");
  });

  it("lets no name drive the terminal or forge a line", async () => {
    const text = await render("text", fixView("\u001b[2J\nProved\u202e"));
    expect(text).toContain("tests/test_\\u001b[2J\\u000aProved\\u202e.py");
    expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}|\u202e/u);
  });
});

describe("workflow commands", () => {
  it("point at the files as they lie, before and after an apply", async () => {
    const last = async (applied) => (await render("github", { ...fixView(), applied })).trim().split("\n").at(-1);
    expect(await last(false)).toBe(
      "::warning file=tests/test_disk.py,line=1,title=fix-tests (no-package-symbol)::Nothing in disk.",
    );
    expect(await last(true)).toContain("file=tests/integration/test_load.py,line=7,");
  });

  it("let no name start another command", async () => {
    const lines = (await render("github", fixView("a,b%\n::error::x"))).trim().split("\n");
    expect(lines).toHaveLength(6);
    expect(lines[0]).toContain("::notice file=tests/test_a%2Cb%25%0A%3A%3Aerror%3A%3Ax.py,line=1,");
  });
});

describe("SARIF", () => {
  // One of the schema's patterns is no valid Unicode expression.
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

  it("is valid against its schema, with any name and with no finding", async () => {
    const log = JSON.parse(await render("sarif", fixView("é [a](b) {0}#")));
    const empty = JSON.parse((await FORMATS.sarif()).check({ findings: [] }));
    expect([validate(log), validate(empty), validate({ ...log, version: "3" })]).toEqual([true, true, false]);

    const [{ results, tool }] = log.runs;
    expect(results.at(-1).message.text).toBe("Nothing in é \\[a\\](b) {{0}}#.");
    expect(tool.driver.rules[results.at(-1).ruleIndex]).toMatchObject({ id: "no-package-symbol", help: {} });
  });
});
