import fc from "fast-check";

// Each feature adds code to a file, or to its `describe`, and gives the tests that use it something to assert.
// `n` differs from file to file, so equal names have different values. `uses` counts the earlier tests that used it.
const FEATURES = {
  constant: ({ n }) => ({ top: `const LIMIT = ${n};`, check: () => `expect({ LIMIT }).toEqual({ LIMIT: ${n} });` }),
  helper: ({ n }) => ({
    top: `const BASE = ${n % 2};\n\nfunction price(extra) {\n  return BASE + extra;\n}`,
    check: () => `expect(price(1)).toBe(${(n % 2) + 1});`,
  }),
  filledAtLoad: ({ n }) => ({
    top: `const table = {};\ntable.rate = ${n};`,
    check: () => `expect(table.rate).toBe(${n});`,
  }),
  counter: () => ({ top: "const seen = [];", check: (uses) => `expect(seen.push(0)).toBe(${uses + 1});` }),
  resetCounter: () => ({
    inner: "let calls;\nbeforeEach(() => {\n  calls = 0;\n});",
    check: () => "expect(++calls).toBe(1);",
  }),
  setUpOnce: ({ n }) => ({
    inner: `let rate;\nbeforeAll(() => {\n  rate = ${n};\n});`,
    check: () => `expect(rate).toBe(${n});`,
  }),
  environment: ({ n }) => ({
    top: `beforeEach(() => {\n  process.env.REGION = "${n % 2}";\n});`,
    check: () => `expect(process.env.REGION).toBe("${n % 2}");`,
    otherwise: "expect(process.env.REGION).toBeUndefined();",
  }),
  leak: () => ({
    check: (uses) => `expect(globalThis.visits ?? 0).toBe(${uses});\nglobalThis.visits = ${uses + 1};`,
    otherwise: "expect(globalThis.visits).toBeUndefined();",
  }),
  moduleMock: ({ mocker, up }) => ({
    top: `${mocker}.mock("${up}../src/clock.js", () => ({ year: () => 1999 }));`,
    check: () => "expect(year()).toBe(1999);",
    otherwise: "expect(year()).toBe(2026);",
  }),
  fakeTimers: ({ mocker }) => ({
    inner: `beforeEach(() => {\n  ${mocker}.useFakeTimers({ now: 5 });\n});\nafterEach(() => {\n  ${mocker}.useRealTimers();\n});`,
    check: () => "expect(Date.now()).toBe(5);",
    otherwise: "expect(Date.now()).not.toBe(5);",
  }),
  data: ({ folder, up }) => ({
    top: `const DATA = join(${folder}, "${up}data", "one.json");`,
    check: () => "expect(require(DATA)).toBe(1);",
  }),
  snapshot: ({ n }) => ({ check: () => `expect(${n}).toMatchSnapshot();`, snapshot: String(n) }),
};

const SUBJECTS = {
  total: () => "expect(total([1, 2])).toBe(3);",
  purge: (file) => `expect(purge("${file}")).toBe(true);`,
  saveOrder: (file) => `expect(saveOrder("${file}", { id: 1 })).toBe(year());`,
};

const FORMS = {
  plain: (title, body) => `it("${title}", () => {\n${body}\n});`,
  table: (title, body) => `it.each([0])("${title}", () => {\n${body}\n});`,
  loop: (title, body) => `for (const _ of [0]) {\n  it("${title}", () => {\n${indented(body)}\n  });\n}`,
};

const RUNNERS = {
  vitest: {
    mocker: "vi",
    folder: "import.meta.dirname",
    load: (names, module) => `import { ${names} } from "${module}";`,
    head: 'import { createRequire } from "node:module";\nimport { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";',
    prelude: "const require = createRequire(import.meta.url);",
    snapshotHead: "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html",
    titleGap: " > ",
  },
  jest: {
    mocker: "jest",
    folder: "__dirname",
    load: (names, module) => `const { ${names} } = require("${module}");`,
    head: '"use strict";\n',
    snapshotHead: "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing",
    titleGap: " ",
  },
};

const indented = (text) => text.replace(/^(?=.)/gm, "  ");
const keyOf = (table) => fc.constantFrom(...Object.keys(table));

const file = fc.record({
  folder: fc.constantFrom("", "", "unit/", "integration/", "functional/"),
  block: fc.constantFrom(undefined, "orders", "stock"),
  features: fc.uniqueArray(keyOf(FEATURES), { maxLength: 4 }),
  tests: fc.array(fc.record({ subject: keyOf(SUBJECTS), form: keyOf(FORMS), mask: fc.nat(15) }), {
    minLength: 1,
    maxLength: 4,
  }),
});

/** The test files of a suite that passes under this runner, by path. */
export function nodeSuites(runner) {
  return fc
    .array(file, { minLength: 3, maxLength: 5 })
    .map((files) => Object.assign({ "test/data/one.json": "1\n" }, ...files.map((one, n) => written(runner, one, n))));
}

function written(runner, { folder, block, features, tests }, n) {
  const dialect = { ...RUNNERS[runner], n, up: folder ? "../" : "" };
  const used = features.map((name) => ({ ...FEATURES[name](dialect), uses: 0 }));
  const absent = Object.keys(FEATURES).filter((name) => !features.includes(name));
  const unchanged = absent.flatMap((name) => FEATURES[name](dialect).otherwise ?? []);
  const snapshots = [];
  const bodies = tests.map(({ subject, form, mask }, index) => {
    const title = `${subject} ${n}.${index}`;
    const own = used.filter((_, bit) => mask & (1 << bit));
    const key = [block, title].filter(Boolean).join(dialect.titleGap);
    for (const { snapshot } of own) if (snapshot) snapshots.push(`exports[\`${key} 1\`] = \`${snapshot}\`;`);
    const lines = [SUBJECTS[subject](`${n}-${index}.json`), ...own.map((feature) => feature.check(feature.uses++))];
    return FORMS[form](title, indented([...lines, ...unchanged.filter((_, at) => at === mask % 5)].join("\n")));
  });
  const inner = [...used.flatMap(({ inner }) => inner ?? []), ...bodies].join("\n\n");
  const { head, load, up } = dialect;
  const imports = [
    head,
    load("join", "node:path"),
    load("year", `${up}../src/clock.js`),
    load("total", `${up}../src/money.js`),
    load("purge, saveOrder", `${up}../src/store.js`),
  ];
  const text = [
    imports.join("\n"),
    ...(features.includes("data") && dialect.prelude ? [dialect.prelude] : []),
    ...used.flatMap(({ top }) => top ?? []),
    block ? `describe("${block}", () => {\n${indented(inner)}\n});` : inner,
  ];
  const snapshotFile = [dialect.snapshotHead, ...snapshots].join("\n\n");
  return {
    [`test/${folder}part${n}.test.js`]: `${text.join("\n\n")}\n`,
    ...(snapshots.length > 0 && { [`test/${folder}__snapshots__/part${n}.test.js.snap`]: `${snapshotFile}\n` }),
  };
}
