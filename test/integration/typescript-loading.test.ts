// fix-tests: scenario-name-ok
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { REPOSITORY } from "../support/folder.js";

const PROBE = `
import { createRequire } from "node:module";
import { DEFAULT_SETTINGS } from "./dist/engine/model/settings.js";
import { fix } from "./dist/engine/pipeline.js";
import { treeOf } from "./dist/engine/tree/tree.js";
import { LANGUAGES } from "./dist/languages/all.js";

await fix(treeOf(JSON.parse(process.argv[1])), LANGUAGES, DEFAULT_SETTINGS);
console.log(Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("ts-morph")));
`;

const python = { "tests/test_sum.py": "def test_sum():\n    assert 1 + 1 == 2\n" };
const manifest = { "package.json": '{ "scripts": { "test": "vitest" } }', "vitest.config.js": "", "static/app.js": "" };

it.each([
  ["Python alone", python, false],
  ["a package without a runner", { ...python, "package.json": "{}", "static/app.test.js": "" }, false],
  ["a runner without tests", { ...python, ...manifest }, false],
  ["a runner with a test", { ...python, ...manifest, "static/app.test.js": "it('runs', () => {});" }, true],
])("loads ts-morph only if it has to: %s", (_name, files, isLoaded) => {
  const args = ["--input-type=module", "--eval", PROBE, JSON.stringify(files)];
  expect(execFileSync(process.execPath, args, { cwd: REPOSITORY, encoding: "utf8" })).toBe(`${isLoaded}\n`);
});
