import { expect, it } from "vitest";
import { attempt, withResult } from "../../../src/engine/attempt.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { Vetoes } from "../../../src/engine/planning/vetoes.js";
import { readText } from "../../../src/engine/tree/text.js";
import { blobOf, treeOf, withChanges } from "../../../src/engine/tree/tree.js";
import { typescript } from "../../../src/languages/all.js";

// In two parts, or Vitest would apply the comment to this file.
const ENVIRONMENT = ["@vitest", "environment"].join("-");

const tree = treeOf({
  "package.json": '{ "type": "module", "scripts": { "test": "vitest" } }',
  "tsconfig.json":
    '{ "compilerOptions": { "module": "nodenext", "lib": ["es5"], "noUnusedLocals": true }, "include": ["src", "test"] }',
  "src/clock.ts": "export const year = () => 2026;",
  "src/calendar.ts": "export const year = () => 1;",
  "src/store.ts": `import { rmSync, writeFileSync } from "node:fs";
export const save = (path: string) => writeFileSync(path, "");
export const purge = (path: string) => rmSync(path);
`,
  "test/plugin.ts": 'process.env.PLUGIN = "on";\nexport {};',
  "test/data/order.json": "{}",
  "test/__snapshots__/disk.test.ts.snap": "// v1\n\nexports[`disk > saves 1`] = `1`;\n\nexports[`gone 1`] = `2`;\n",
  "test/disk.test.ts": `// ${ENVIRONMENT} happy-dom
import { join } from "node:path";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { purge, save } from "../src/store.js";
import "./plugin.js";

vi.mock("../src/clock.js", () => ({ year: () => 1999 }));

const LIMIT = 3;
const seen: number[] = [];
const nameFor = (id: number) => "order-" + id;
export const unused = () => "kept";

describe("disk", () => {
  let path: string;
  beforeEach(() => {
    path = nameFor(1);
  });
  beforeEach(() => void vi.useFakeTimers());

  it("saves", () => {
    expect([save(path), seen.push(LIMIT)]).toMatchSnapshot();
  });

  it("saves again", () => {
    expect([save(path), seen.length]).toContain(1);
  });

  it.skip("purges", () => {
    expect(purge(join(import.meta.dirname, "data", nameFor(2)))).toBe(undefined);
  });
});
`,
});

const SAVE = "test/integration/save.test.ts";
const PURGE = "test/integration/purge.test.ts";
const HELPERS = "test/integration/helpers.ts";
const SNAPSHOT = "test/integration/__snapshots__/save.test.ts.snap";

const [project] = await typescript.projects(tree);
const settings = { ...DEFAULT_SETTINGS, minSplit: 1 };
const task = { project, suite: project.read(tree), settings, options: {}, vetoes: new Vetoes() };
const right = attempt(task, new Set(["test/disk.test.ts"]));
const result = right.outcome.after.tree;

function replacing(path, pattern, replacement) {
  const { text } = readText(result.get(path));
  if (text.replace(pattern, replacement) === text) throw new Error(`${path} has no ${pattern}.`);
  return [[path, blobOf(text.replace(pattern, replacement))]];
}

const adding = (path, text) => [[path, blobOf(text)]];

it("accepts the right result", () => {
  expect(right.objections).toEqual([]);
  expect([...result.keys()]).toEqual(expect.arrayContaining([SAVE, PURGE, HELPERS, SNAPSHOT]));
});

it("accepts other layout, quotes and names", () => {
  const changes = [
    ...replacing(SAVE, /LIMIT/g, "MOST"),
    ...replacing(PURGE, /"/g, "'"),
    ...replacing(HELPERS, / = /, " =\n"),
  ];
  expect(withResult(task, right, withChanges(result, new Map(changes))).objections).toEqual([]);
});

it.each([
  ["a dropped test", replacing(SAVE, /it\("saves again".*?\n {2}\}\);/s, ""), "would not collect"],
  ["a dropped file", [[PURGE, null]], "would not collect"],
  [
    "a test that stands twice",
    adding("test/integration/copy.test.ts", readText(result.get(PURGE)).text),
    "start to collect",
  ],
  ["a weakened assertion", replacing(SAVE, "toContain(1)", "toBeDefined()"), "its code"],
  ["a lost skip", replacing(PURGE, "it.skip", "it"), "its code"],
  ["a spread skip", replacing(SAVE, 'describe("disk"', 'describe.skip("disk"'), "the block"],
  ["an added .only", replacing(SAVE, 'it("saves",', 'it.only("saves",'), "`.only`"],
  ["a changed constant", replacing(SAVE, "LIMIT = 3", "LIMIT = 4"), "`LIMIT`"],
  ["a changed helper", replacing(HELPERS, "order-", "other-"), "`nameFor`"],
  ["a captured name", replacing(SAVE, "  let path", "  const LIMIT = 5;\n  let path"), "`LIMIT`"],
  ["a dropped hook", replacing(PURGE, /.*useFakeTimers.*\n/, ""), "`beforeEach`"],
  ["a hook in another phase", replacing(SAVE, /beforeEach(\(\(\) => void)/, "afterEach$1"), "`beforeEach`"],
  ["a hook that gains a step", replacing(SAVE, "nameFor(1);", 'nameFor(1);\nprocess.chdir("src");'), "`beforeEach`"],
  ["a dropped module mock", replacing(PURGE, /vi\.mock.*\n/, ""), "`clock.js`"],
  ["a stale mock path", replacing(PURGE, "../../src/clock", "../src/clock"), "`clock.js`"],
  ["a mock of another module", replacing(PURGE, "clock.js", "calendar.js"), "`clock.js`"],
  ["a swapped import", replacing(PURGE, "{ purge }", "{ save as purge }"), "its code"],
  ["a dropped import that acts", replacing(PURGE, /import ".*plugin.*\n/, ""), "PLUGIN"],
  ["a bent data path", replacing(PURGE, '"..", ', ""), "its code"],
  ["a lost environment", replacing(PURGE, /.*happy-dom\n/, ""), ENVIRONMENT],
  [
    "swapped tests that share a variable",
    replacing(SAVE, /( {2}it\("saves",.*?\n\n)(.*\n {2}\}\);\n)/s, "$2$1"),
    "`seen`",
  ],
  ["a snapshot left behind", [[SNAPSHOT, null]], "the snapshot"],
  ["a changed snapshot", replacing(SNAPSHOT, "= `1`", "= `0`"), "the snapshot"],
  ["lost code that no test uses", replacing(SAVE, /export const unused.*\n/, ""), "`unused`"],
  ["an unused import", replacing(PURGE, "{ purge }", "{ purge, save }"), "TS6133"],
  ["a syntax error", replacing(PURGE, /\}\);\n$/, ""), "would not collect"],
  ["another tsconfig", adding("test/integration/tsconfig.json", "{}"), "tsconfig.json"],
  ["other Babel settings", adding("test/integration/.babelrc", "{}"), "package.json"],
  ["other runner settings", adding("vitest.config.ts", "export default { test: { retry: 3 } };"), "vitest.config.ts"],
])("rejects %s", (_name, changes, reason) => {
  const { objections } = withResult(task, right, withChanges(result, new Map(changes)));
  expect(objections.map((objection) => objection.reason).join("\n")).toContain(reason);
});
