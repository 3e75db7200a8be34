// What the name of a folder says about its content. Each function takes one name, not a path.

/** Whose naming conventions apply. `any` accepts only the names that mean the same in every language. */
export type Conventions = "python" | "javascript" | "any";

const TEST_FOLDERS = ["tests", "test", "__tests__", "__test__"];
const TEST_DATA = /^(_*fixtures?_*|testdata|__snapshots__)$/;
const DATA_AMONG_TESTS = /^_*((test[-_]?)?(fixtures|data)|typing|type[-_]?checks?|snapshots)_*$/i;
const SUPPORT_AMONG_TESTS = /^_*(fakes|contracts|benchmarks?|performance)_*$/i;
const TEST_HELPERS = /^(__mocks__|__fixtures__|(.*-)?_*test(ing)?[-_]?(utils?|helpers?)_*)(\.|$)/i;
const THIRD_PARTY = /^(node_modules|site-packages|_?vendor(ed)?|third[-_]party)$/;
const SAMPLES = /^(example|sample|template)s?$|\{\{/;

/** The usual names of a test folder, most common first. In Python, `spec` is often a production package. */
export function testFolderNames(conventions: Conventions): readonly string[] {
  return conventions === "javascript" ? [...TEST_FOLDERS, "spec", "specs"] : TEST_FOLDERS;
}

/** Some Python projects write `Tests`. In JavaScript, a capitalized folder is usually a component. */
export function isTestFolder(name: string, conventions: Conventions): boolean {
  return testFolderNames(conventions).includes(conventions === "python" ? name.toLowerCase() : name);
}

/**
 * Whether the folder holds input for tests, such as sample projects and snapshots. Names such as `data` and `typing`
 * count only `among-tests`, that is, below a test folder.
 */
export function isTestDataFolder(name: string, where: "anywhere" | "among-tests"): boolean {
  return TEST_DATA.test(name) || (where === "among-tests" && DATA_AMONG_TESTS.test(name));
}

/** Whether a folder below a test folder holds tests that belong in no tier, such as contracts and benchmarks. */
export function isUntieredFolder(name: string): boolean {
  return SUPPORT_AMONG_TESTS.test(name);
}

/** Whether a folder, package or file is named like test helpers: `__mocks__`, `test-utils`, `testHelpers.ts`. */
export function isTestHelperName(name: string): boolean {
  return TEST_HELPERS.test(name);
}

/** Whether the folder holds examples, templates or third-party code. Projects and tests in it are not sorted. */
export function isSampleFolder(name: string, conventions: Exclude<Conventions, "any">): boolean {
  if (SAMPLES.test(name) || THIRD_PARTY.test(name)) return true;
  // `docs` is often a real package in a JavaScript monorepo, and `fixtures` can be one in Python.
  return conventions === "python"
    ? /^(docs?$|\.)/.test(name)
    : /^playgrounds?$/.test(name) || isTestDataFolder(name, "anywhere");
}
