// fix-tests: scenario-name-ok
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { contentsOf, folderWith, REPOSITORY } from "../support/folder.js";
import { verifierFor, verifierIn } from "../support/run-verifier.js";

const MOVE = { "tests/a.test.js": "tests/unit/a.test.js" };
const SIGN = "function sign(n) {\n  if (n < 0)\n    return -1;\n  return 1;\n}\n";

describe.each([
  {
    runner: "vitest",
    files: {
      "vitest.config.js": "export default { test: { globals: true } };",
      "package.json": '{"type": "module", "imports": {"#sign": "./sign.js"}}',
      "sign.js": `export ${SIGN}`,
    },
    head: 'import { sign } from "#sign"; const here = import.meta.url;',
  },
  {
    runner: "jest",
    files: { "package.json": '{"imports": {"#sign": "./sign.js"}}', "sign.js": `exports.sign = ${SIGN}` },
    head: 'const { sign } = require("#sign"); const here = __filename;',
  },
])("$runner", ({ runner, files, head }) => {
  it("finds the same outcomes for tests that are made at run time, and writes no snapshot", async () => {
    const { root, attempt } = verifierFor(runner, {
      ...files,
      "tests/a.test.js": `${head}
it.each([1, 2])("is positive for %i", (n) => expect(sign(n)).toBe(1));
for (const n of [1, 2]) it(\`runs \${n} in \${here}\`, () => {});
it("has no snapshot yet", () => expect(1).toMatchSnapshot());
it.todo("comes later");
`,
    });
    const before = contentsOf(root);
    const { differences, detail } = await attempt(MOVE);
    expect(differences).toEqual([]);
    expect(detail).toMatch(/^the same 6 outcomes and \d covered lines \(1 test failed\)$/);
    expect(contentsOf(root)).toEqual(before);
  });

  it("names the case and the line that differ", async () => {
    const { attempt } = verifierFor(runner, {
      ...files,
      "tests/a.test.js": `${head}
it.each([1, 2])("signs %i", (n) => expect(sign(n === 2 && here.includes("unit") ? -n : n)).toBe(1));
`,
    });
    expect((await attempt(MOVE)).differences).toEqual([
      "`tests/a.test.js::signs %i` went from passed to failed for `(signs 2)`.",
      "The tests newly cover line 3 of `sign.js`.",
    ]);
  });
});

it("leads a workspace's package to the copy, and keeps caches out of node_modules", async () => {
  const root = folderWith({
    "vitest.config.js": "export default {};",
    "packages/own/index.js": "export const here = import.meta.url;",
    "tests/a.test.js": `import { expect, it } from "vitest"; import { here } from "@acme/own";
it("runs the copy", () => expect(here).toContain(process.cwd()));`,
  });
  mkdirSync(join(root, "node_modules/@acme"), { recursive: true });
  symlinkSync("../../packages/own", join(root, "node_modules/@acme/own"));
  for (const name of ["vitest", ".bin"])
    symlinkSync(join(REPOSITORY, "node_modules", name), join(root, "node_modules", name));
  const before = contentsOf(root);
  expect(await verifierIn(root, "vitest").attempt(MOVE)).toEqual({
    differences: [],
    detail: "the same 1 outcome (coverage was not measured)",
  });
  expect(contentsOf(root)).toEqual(before);
});
