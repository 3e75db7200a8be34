import { expect, it } from "vitest";
import { blobOf } from "../../../src/engine/tree/tree.js";
import { isScenario } from "../../../src/languages/typescript/discovery/comments.js";
import { mayExport } from "../../../src/languages/typescript/syntax/exports.js";
import { pathUsesIn } from "../../../src/languages/typescript/syntax/path-uses.js";
import { parse } from "../../../src/languages/typescript/syntax/source.js";

const sourceWith = (text) => parse(blobOf(text), "test/a.test.ts");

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
  ["function folderOf(task) { return task.file.name }", true],
  ["let task; beforeEach((context) => { task = context.task }); it('a', () => task.file)", true],
  ["const current = getCurrentTest(); current.file", true],
  ["const current = () => getCurrentSuite()", true],
  ["getCurrentTest().name", false],
  ["function folderOf(matcherState) { return matcherState.testPath }", true],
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
