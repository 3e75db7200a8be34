import { expect, it } from "vitest";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { fix } from "../../../src/engine/pipeline.js";
import { projectsOf } from "../../../src/engine/projects.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";

const TEST = "it('runs', () => {});";

async function projectWith(script: string) {
  const tree = treeOf({
    "package.json": JSON.stringify({ scripts: { test: script } }),
    "other.json": JSON.stringify({ testMatch: ["**/*.check.js"] }),
    "test/a.test.js": TEST,
    "test/b.check.js": TEST,
  });
  const [project] = await projectsOf(tree, LANGUAGES, DEFAULT_SETTINGS);
  return project && [project.runner, ...project.read(tree).files.map(({ path }) => path)];
}

it.each([
  ["vitest run", ["vitest", "test/a.test.js"]],
  ["node scripts/vitest.js", ["vitest", "test/a.test.js"]],
  ["node scripts/jest.mjs", ["jest", "test/a.test.js"]],
  ["(jest -coverage)", ["jest", "test/a.test.js"]],
  ["$(npm bin)/jest --testMatch '**/*.check.js'", ["jest", "test/a.test.js", "test/b.check.js"]],
  ['NODE_OPTIONS="--a --b" node node_modules/jest/bin/jest.js -c other.json', ["jest", "test/b.check.js"]],
  ["concurrently 'jest' \"yarn jest --config=other.json\"", ["jest", "test/a.test.js", "test/b.check.js"]],
  ["concurrently 'yarn jest' \"jest --config=other.json\"", ["jest", "test/a.test.js", "test/b.check.js"]],
  ["$(which some thing) && mocha", undefined],
])("finds the runner and its tests from the script %s", async (script, expected) => {
  expect(await projectWith(script)).toEqual(expected);
});

it.each([
  { "node_modules/a/setup.py": "", "node_modules/a/test_a.py": "" },
  { "vendored/a/package.json": '{ "scripts": { "test": "jest" } }', "vendored/a/a.test.js": TEST },
])("finds no project in third-party code: %j", async (files) => {
  const roots = (await projectsOf(treeOf(files), LANGUAGES, DEFAULT_SETTINGS)).map(({ root }) => root);
  expect(roots.filter((root) => root !== "")).toEqual([]);
});

it("finds tests whose path shows only a common name for a tier", async () => {
  const tree = treeOf({ "package.json": '{ "jest": { "testRegex": "functional/" } }', "functional/login.js": TEST });
  const [project] = await projectsOf(tree, LANGUAGES, DEFAULT_SETTINGS);
  expect(project?.read(tree).files.map(({ path }) => path)).toEqual(["functional/login.js"]);
});

it("names all runners if there is no test", async () => {
  await expect(fix(treeOf({}), LANGUAGES, DEFAULT_SETTINGS)).rejects.toThrow(
    "No pytest, Vitest or Jest tests were found in this project.",
  );
});
