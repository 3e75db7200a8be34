// fix-tests: scenario-name-ok
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { blobOf, changesBetween, treeOf } from "../../src/engine/tree/tree.js";
import { gitDiff } from "../../src/report/diff.js";
import { fileChanges } from "../../src/report/file-changes.js";
import { contentsOf, folderWith } from "../support/folder.js";

function diffOf(before, after, moves = []) {
  const tree = treeOf(before);
  return gitDiff(fileChanges(tree, changesBetween(tree, treeOf(after)), moves));
}

function applied(files, diff) {
  const root = folderWith(files);
  execFileSync("git", ["apply", "--whitespace=nowarn", "--allow-empty"], { cwd: root, input: diff });
  return root;
}

const latin1 = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const numbered = (word) => Array.from({ length: 2500 }, (_, index) => `${word} ${index}\n`).join("");

it.each([
  ["CRLF", { a: "1\r\n2\r\n" }, { a: "1\r\n3\r\n", b: "4\r\n" }],
  ["CR", { a: "1\r2\r" }, { a: "1\r3\r" }],
  ["Latin-1", { a: latin1("é\nè\n") }, { a: latin1("é\nà\n") }],
  ["UTF-16", { a: utf16("1\n2\n") }, { a: utf16("1\n3\n") }],
  ["empty files", { a: "", b: "1\n", c: "" }, { b: "", c: "2\n", "d/__init__.py": "" }],
  ["no last newline", { a: "1\n2", b: "1\n", c: "1" }, { a: "1\n2\n", b: "1", d: "2" }],
  ["odd names", { "a b": "1\n", 'q"\\': "2\n", "x y": "" }, { "c d/é": "1\n", "t\tn\n": "3\n", "new file": "" }],
  ["a file that is replaced", { a: numbered("old") }, { a: numbered("new") }],
  ["a name that is taken again", { a: "1\n", b: "2\n" }, { b: "1\n", c: "2\n" }],
])("makes a patch that git applies: %s", (_, before, after) => {
  expect(contentsOf(applied(before, diffOf(before, after)))).toEqual(contentsOf(folderWith(after)));
});

it("makes a patch that git applies, for any small trees", () => {
  const content = fc.array(fc.constantFrom("a", "b\n", "\n", "\r\n", "-- a/x\n", "é")).map((parts) => parts.join(""));
  const files = fc.dictionary(fc.constantFrom("a", "b", "d/a", "d/c"), content);
  const holds = fc.property(files, files, (before, after) => {
    const diff = diffOf(before, after, [{ from: "b", to: "d/c", tests: 1 }]);
    expect(contentsOf(applied(before, diff))).toEqual(contentsOf(folderWith(after)));
  });
  fc.assert(holds, { seed: 1, numRuns: 60 });
});

it("shows a file as renamed to where most of its tests go", () => {
  const moves = [
    { from: "old", to: "few", tests: 1 },
    { from: "old", to: "most", tests: 2 },
  ];
  expect(`${diffOf({ old: "1\n2\n3\n" }, { few: "1\n", most: "2\n3\n" }, moves)}`).toBe(
    [
      ...["diff --git a/few b/few", "new file mode 100644", "--- /dev/null", "+++ b/few", "@@ -0,0 +1,1 @@", "+1"],
      ...["diff --git a/old b/most", "rename from old", "rename to most", "--- a/old", "+++ b/most"],
      ...["@@ -1,3 +1,2 @@", "-1", " 2", " 3", ""],
    ].join("\n"),
  );
});

it("keeps a new file executable", () => {
  const root = applied({}, gitDiff(fileChanges(new Map(), new Map([["run", blobOf("1\n", "executable")]]), [])));
  expect(statSync(join(root, "run")).mode & 0o100).toBe(0o100);
});
