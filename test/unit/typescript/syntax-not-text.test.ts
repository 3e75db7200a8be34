// fix-tests: scenario-name-ok
import { ts } from "ts-morph";
import { expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { fix } from "../../../src/engine/pipeline.js";
import { readText } from "../../../src/engine/tree/text.js";
import { blobOf, treeOf } from "../../../src/engine/tree/tree.js";
import { typescript } from "../../../src/languages/all.js";
import { isScenario } from "../../../src/languages/typescript/discovery/comments.js";
import { isScript } from "../../../src/languages/typescript/scripts.js";
import { mayExport } from "../../../src/languages/typescript/syntax/exports.js";
import { pathUsesIn } from "../../../src/languages/typescript/syntax/path-uses.js";
import { parse } from "../../../src/languages/typescript/syntax/source.js";
import { casesIn } from "../../support/txtar.js";

const COMMENT = `/* Snapshot state task vi.mock( vi.hoisted( .enableAutomock( require( auto: true scope: "file" "./a" "node:" */`;

const sourceWith = (text) => parse(blobOf(text), "test/a.test.ts");

/** Puts the comment before every token that is inside a statement and not first on its line. */
function withComments(path, text) {
  const positions = new Set<number>();
  const visit = (node) => {
    if (ts.isJsxElement(node) || ts.isJsxFragment(node)) return;
    const children = node.getChildren();
    const isInLine = node.getWidth() > 0 && node.pos > 0 && !text.slice(node.pos, node.getStart()).includes("\n");
    if (children.length === 0 && isInLine) positions.add(node.getStart());
    children.forEach(visit);
  };
  visit(parse(blobOf(text), path).ast);
  return [...positions].reduceRight((edited, at) => `${edited.slice(0, at)} ${COMMENT} ${edited.slice(at)}`, text);
}

async function decisionsOn(tree, config) {
  const { changes, report } = await fix(tree, [typescript], { ...DEFAULT_SETTINGS, ...config });
  return {
    changed: [...changes.keys()].sort(),
    heldBack: report.heldBack.map(({ path, kind }) => [path, kind]),
    tests: report.tests.map(({ to, tier, subject }) => [to.split("::")[0], tier, subject]),
  };
}

it.each(casesIn("node"))("decides the same with comments everywhere: $name", async ({ files, config }) => {
  const tree = treeOf(files);
  const commented = new Map(tree);
  for (const [path, blob] of tree) {
    if (isScript(path)) commented.set(path, blobOf(withComments(path, readText(blob).text)));
  }
  expect(await decisionsOn(commented, config)).toEqual(await decisionsOn(tree, config));
});

it.each([
  ["const s = expect.getState(); s.testPath", true],
  ["const state = { testPath: 'a' }; state.testPath", false],
  ["const state = expect.getState(); state.currentTestName", false],
  ["let s; beforeEach(() => { s = expect.getState(); })", true],
  ["folderOf(expect.getState())", true],
  ["const { ...rest } = expect.getState()", true],
  ["render(store.getState())", false],
  ["it('a', ({ task: t }) => t.file)", true],
  ["it('a', (context) => { const t = context.task; t.file })", true],
  ["it('a', ({ task }) => folderOf(task))", true],
  ["it('a', (context) => { const { task } = context; folderOf(task) })", true],
  ["const my = test.extend({}); my('a', ({ task }) => folderOf(task))", true],
  ["it('a', ({ task }) => task.name)", false],
  ["it('a', () => { const task = newTask(); task.file })", false],
  ["it.each(rows)('a', ({ task }) => run(task))", false],
  ["test.extend({ folder: [({ task }, use) => use(folderOf(task)), { auto: true }] })", true],
  ["beforeAll((s) => s.filepath)", true],
  ["beforeAll(() => { server = { on: (request) => handle(request) }; })", false],
])("sees whether `%s` reads the test's path", (code, reads) => {
  expect(pathUsesIn(sourceWith(code).ast).some(({ kind }) => kind === "test-path")).toBe(reads);
});

it("recognizes createRequire under another name", () => {
  const code = `import { createRequire as make } from "node:module"; const load = make(import.meta.url); load("./a");`;
  expect(pathUsesIn(sourceWith(code).ast).map(({ kind }) => kind)).toEqual(["module", "alias", "module"]);
});

it("does not take a string for a comment", () => {
  const comment = "// fix-tests: scenario-name-ok";
  expect([comment, JSON.stringify(comment)].map((text) => isScenario(sourceWith(text)))).toEqual([true, false]);
});

it.each([
  ["/* shared */ export const a = 1;", true],
  ["const a = 1; export { a };", true],
  ["Object.assign(module.exports, { a: 1 });", true],
  ["exports.a = 1;", true],
  ["it('exports a file', () => {});", false],
  ["const text = `\nexport const a = 1;`;", false],
])("sees whether `%s` exports something", (code, exports) => {
  expect(mayExport(sourceWith(code).ast)).toBe(exports);
});
