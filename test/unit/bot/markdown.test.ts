import fc from "fast-check";
import { marked } from "marked";
import { describe, expect, it } from "vitest";
import { markerLine, markWithdrawn, opKeysOf, packOps, readMarker } from "../../../src/bot/github/marker.js";
import { checkMarkdown } from "../../../src/report/markdown.js";
import { commandFor } from "../../../src/report/markdown-bot.js";
import { code, render, text } from "../../../src/report/markdown-text.js";

const PIECES = [
  "`",
  "``",
  " ",
  "\n",
  "\\",
  "|",
  "*",
  "_",
  "(",
  ")",
  ".",
  "a",
  "@octocat",
  "#12",
  "GH-12",
  "/",
  "<b>",
  "&lt;",
];
const LINKS = ["[a](b)", "![", "www.example.com", "https://example.com", "a@example.com", ":tada:", "$x$", "5f3a9c2d"];
const hostile = fc.array(fc.constantFrom(...PIECES, ...LINKS)).map((pieces) => pieces.join(""));

describe("users' text", () => {
  it.each([code, text])("leaves nothing active outside code: %o", (inert) => {
    const property = fc.property(hostile, (content) => {
      const html = marked.parse(`Said: ${inert(content)} end`, { async: false });
      const prose = html.replace(/^<p>Said:|<\/p>\n$/g, "").replace(/<code>[^<]*<\/code>/g, " ");
      expect(prose).not.toMatch(/[<@#[$\n]|GH-12|example\.com|:tada|5f3a9c2d\b/);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("keeps an ordinary sentence as it is", () => {
    const sentence =
      "Its 3 tests (all of them) write a file: `tmp_path` → `save()`. Such I/O doesn't belong in `unit/`.";
    expect(text(sentence)).toBe(sentence);
  });

  it("stays one word in a command", () => {
    expect(commandFor("fix --apply", ["-rf", "it's $(x).py"])).toContain(
      "fix-tests fix --apply ./-rf 'it'\\''s $(x).py'",
    );
    expect(commandFor("fix --apply", ["tests/a\nb.py", "tests/c.py"])).toContain("fix-tests fix --apply tests\n");
  });
});

it("cuts long lists to a size in bytes, and keeps short ones", () => {
  const long = { heading: "Long", items: Array(1000).fill("é".repeat(50)) };
  const document = render([long, { heading: "Short", items: ["kept"] }, "The end."], 5000);
  expect(Buffer.byteLength(document)).toBeLessThanOrEqual(5000);
  expect(document).toMatch(/… and 9\d\d more\n\n### Short\n\n- kept\n\nThe end/);
});

it("renders a check report", () => {
  const finding = {
    rule: "file-naming",
    path: "a.py",
    line: 2,
    severity: "warning",
    message: "Name it `b.py`.",
  } as const;
  const pyramid = { counts: { unit: 2, integration: 1, e2e: 0, unsorted: 0 }, score: 2 / 3 };
  const markdown = checkMarkdown({ findings: [finding], pyramid });
  expect(markdown).toContain("| Tests | 2 | 1 | 0 | 0 | 66% |");
  expect(markdown).toContain("- `a.py:2` Name it `b.py`. (`file-naming`)");
});

describe("a proposal's marker", () => {
  const ops = (length: number) => Array.from({ length }, (_, index) => ({ from: `${index}`, to: "b" }));
  const marker = { source: 3, ...packOps(ops(2)) };

  it("survives an edit in a browser, and cannot be forged by a path", () => {
    const forged = code(`\n${markerLine({ source: 9, ops: "" })}\n`);
    const body = `${forged}\r\n${markerLine(marker)}\r\nA maintainer's note`;
    expect(readMarker(body)).toEqual(marker);
    expect(readMarker(markWithdrawn(body))).toMatchObject({ source: 3, withdrawn: true });
  });

  it("is ignored when it is broken or of another version", () => {
    expect(readMarker("<!-- fix-tests v1 {oops} -->")).toBeUndefined();
    expect(readMarker(markerLine(marker).replace("v1", "v2"))).toBeUndefined();
  });

  it("says when it cannot hold every op", () => {
    const packed = { source: 3, ...packOps(ops(6000)) };
    expect([packed.cut, opKeysOf(packed).length]).toEqual([true, 5000]);
  });
});
