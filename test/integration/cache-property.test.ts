// fix-tests: scenario-name-ok
import { posix } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { check } from "../../src/engine/check.js";
import { FactStore } from "../../src/engine/facts/store.js";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { fix } from "../../src/engine/pipeline.js";
import { RULES } from "../../src/engine/rules/all.js";
import { readText } from "../../src/engine/tree/text.js";
import { treeOf, withChanges } from "../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../src/languages/all.js";
import { cacheWith } from "../support/cache.js";
import { nodeSuites } from "../support/node-suites.js";
import { pytestSuites } from "../support/pytest-suites.js";
import { baseProject } from "../support/txtar.js";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 3);
const seed = Number(process.env.PROPERTY_SEED ?? 3);

const rules = Object.fromEntries(RULES.map(({ name }) => [name, "warning"]));
const textsOf = (tree) => Object.fromEntries([...tree].map(([path, blob]) => [path, readText(blob).text]));
const testFiles = (files) => Object.keys(files).filter((path) => /\/test_\w+\.py$|\.test\.js$/.test(path));
const append = (files, path, text) => ({ ...files, [path]: `${files[path] ?? ""}\n${text}\n` });
const without = (files, path) => Object.fromEntries(Object.entries(files).filter(([other]) => other !== path));

/** Each edit gets the files, two of the test files, and another generated suite. */
const COMMON_EDITS = {
  rewriteTests: (files, _a, _b, other) => ({ ...files, ...other }),
  deleteFile: (files, a) => (testFiles(files).length > 1 ? without(files, a) : files),
  swapFiles: (files, a, b) => ({ ...files, [a]: files[b], [b]: files[a] }),
  moveFile: (files, a) => ({ ...without(files, a), [posix.join(a.split("/")[0], "e2e", posix.basename(a))]: files[a] }),
  breakSyntax: (files, a) => append(files, a, "(("),
  shiftLines: (files, a) => ({ ...files, [a]: `\n\n${files[a]}` }),
  nameInDocs: (files, a) => append(files, "README.md", `See \`${a}\`.`),
};

const PYTHON_EDITS = {
  productionDoesIo: (files) => append(files, "src/shop/money.py", 'def total(prices):\n    return open("t").read()'),
  autouseInConftest: (files, a) =>
    append(
      files,
      `${posix.dirname(a)}/conftest.py`,
      "import pytest\n@pytest.fixture(autouse=True)\ndef _each():\n    pass",
    ),
  settings: (files) => append(files, "pyproject.toml", `# ${files["pyproject.toml"].length}`),
  otherPattern: (files) => ({ ...files, "pytest.ini": "[pytest]\npythonpath = src .\npython_files = test_[ms]*.py\n" }),
  importFromTest: (files, a, b) =>
    append(files, a, `from ${b.slice(0, -3).replaceAll("/", ".")} import made\ndef test_made():\n    assert made()`),
  helperDoesIo: (files, _a, b) => append(files, b, 'def made():\n    return open("m", "w")'),
  helperIsPure: (files, _a, b) => append(files, b, "def made():\n    return 1"),
  leak: (files, a, b) =>
    append(
      append(files, a, 'def test_sets():\n    os.environ["LEFT"] = "1"'),
      b,
      'def test_gets():\n    assert os.environ["LEFT"]',
    ),
  libraryFixture: (files, a) =>
    append(
      append(files, "tests/conftest.py", '@pytest.fixture(scope="module")\ndef app():\n    return []'),
      a,
      "def test_serves(client):\n    assert client",
    ),
  requestFixture: (files, _a, b) => append(files, b, "def test_has_app(app):\n    assert app"),
  loadPlugin: (files, a) => ({
    ...append(files, a, 'pytest_plugins = ["extras"]'),
    "extras.py": 'import pytest\n@pytest.fixture\ndef client():\n    return open("c")\n',
  }),
  runInParallel: (files) => append(files, "Makefile", "test:\n\tpytest -n 2 --dist loadfile"),
};

const nodeEdits = (production) => ({
  productionDoesIo: (files) => ({
    ...files,
    [production]: `${files[production].replace("reduce(", 'concat(require("node:fs").readFileSync("t")).reduce(')}`,
  }),
  importFromTest: (files, a, b) =>
    append(files, a, `it("made", () => expect(require("./${posix.relative(posix.dirname(a), b)}").made()).toBe(1));`),
  helperDoesIo: (files, _a, b) => append(files, b, 'exports.made = () => require("node:fs").rmSync("m");'),
  snapshot: (files, a) =>
    append(files, `${posix.dirname(a)}/__snapshots__/${posix.basename(a)}.snap`, "exports[`old 1`] = `1`;"),
  nestedPackage: (files, a) => ({ ...files, [`${posix.dirname(a)}/.babelrc`]: "{}" }),
  settings: (files) => ({
    ...files,
    "tsconfig.json": '{ "include": ["src", "test/*.js"], "compilerOptions": { "allowJs": true } }',
  }),
});

/** These leave few tests, or other ones, so they are undone before the next edit. */
const UNDONE = ["breakSyntax", "deleteFile", "otherPattern", "rewriteTests", "swapFiles", "moveFile"];

/** They work out every fact again for each tree, so that not even a retry reuses one. */
const FORGETFUL = LANGUAGES.map((language) => ({
  projects: (tree) =>
    language.projects(tree, {
      store: Object.assign(new FactStore(tree), { recordAt: () => new Map(), temporaryRecordAt: () => new Map() }),
    }),
}));

const COMMANDS = {
  check,
  async fix(tree, languages, settings, options) {
    const { report, changes } = await fix(tree, languages, settings, options);
    return { report, files: textsOf(withChanges(tree, changes)) };
  },
};

it.each([
  ["pytest", pytestSuites, PYTHON_EDITS],
  ["vitest", nodeSuites("vitest"), nodeEdits("src/money.ts")],
  ["jest", nodeSuites("jest"), nodeEdits("src/money.js")],
])(
  "gives the same output for %s suites with a warm cache, a cold one and none, across random edits",
  async (runner, suites, ownEdits) => {
    const edits = { ...COMMON_EDITS, ...ownEdits };
    const names = ["applyFix", ...Object.keys(edits)];
    // Every run makes every edit, in a random order and on the same two files, so that edits build on each other.
    const steps = fc.record({
      order: fc.shuffledSubarray(names, { minLength: names.length }),
      pick: fc.nat(),
      first: fc.constantFrom("check", "fix"),
    });
    const property = fc.asyncProperty(
      suites,
      suites,
      fc.constantFrom("split", "keep"),
      steps,
      async (suite, other, mixed, { order, pick, first }) => {
        const settings = { ...DEFAULT_SETTINGS, minSplit: 1, mixed, rules };
        const warm = cacheWith();
        let files = textsOf(treeOf({ ...baseProject(runner), ...suite }));
        let fixed = (await COMMANDS.fix(treeOf(files), LANGUAGES, settings, { cache: warm })).files;
        await check(treeOf(files), LANGUAGES, settings, { cache: warm });

        for (const edit of order) {
          const before = files;
          const [a, b] = [pick, pick + 1].map((index) => testFiles(files).sort()[index % testFiles(files).length]);
          files = edit === "applyFix" ? fixed : edits[edit](files, a, b, other);
          for (const command of new Set([first, "check", "fix"])) {
            const output = (languages, cache) =>
              COMMANDS[command](treeOf(files), languages, settings, { cache }).catch((error) => {
                if (error.name === "UserError") return { error: error.message, files };
                throw error;
              });
            const expected = await output(FORGETFUL, undefined);
            for (const cache of [warm, cacheWith(), undefined])
              expect(await output(LANGUAGES, cache)).toEqual(expected);
            fixed = expected.files ?? fixed;
          }
          if (UNDONE.includes(edit)) [files, fixed] = [before, before];
        }
      },
    );
    await fc.assert(property, { numRuns, seed, endOnFailure: true });
  },
  numRuns * 120_000,
);
