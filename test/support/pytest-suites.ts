import { posix } from "node:path";
import fc from "fast-check";

// Every file gives its features a number of its own, and each test asserts that number.
// So a helper, fixture or path that is swapped, lost or spread makes a test fail.

const SUBJECTS = {
  total: "assert total([1, 2]) == 3",
  discount: "assert discount(10, 50) == 5",
  save: 'assert save(tmp_path / "o", 1) == 1',
  purge: 'assert purge(tmp_path / "o")',
  size: 'assert size(tmp_path) >= 0 and not (tmp_path / "o").exists()',
};

const fixture = (name, body, options = "", parameters = "") =>
  `@pytest.fixture${options}\ndef ${name}(${parameters}):\n    ${body}`;

/** What a test can lean on: the imports and definitions that it takes, and how the test uses it. */
const FEATURES = {
  constant: ({ n }) => ({ defines: `LIMIT = ${n}`, checks: `LIMIT == ${n}` }),
  helper: ({ n }) => ({ defines: `def amount():\n    return ${n}`, checks: `amount() == ${n}` }),
  commonHelper: () => ({ defines: "def twice(x):\n    return 2 * x", checks: "twice(2) == 4" }),
  filledTable: ({ n }) => ({ defines: `RATES = {"a": 0}\nRATES["b"] = ${n}`, checks: `RATES["b"] == ${n}` }),
  conditional: ({ n }) => ({
    imports: "import sys",
    defines: `if sys.version_info >= (3,):\n    MODE = ${n}\nelse:\n    MODE = None`,
    checks: `MODE == ${n}`,
  }),
  typeOnly: () => ({
    imports: "from typing import TYPE_CHECKING",
    defines: 'if TYPE_CHECKING:\n    from decimal import Decimal\n\n\ndef same(x: "Decimal"):\n    return x',
    checks: "same(1) == 1",
  }),
  fixture: ({ n }) => ({ defines: fixture("order", `return ${n}`), asks: "order", checks: `order == ${n}` }),
  namedFixture: ({ n }) => ({
    defines: fixture("make_buyer", `return ${n}`, '(name="buyer")'),
    asks: "buyer",
    checks: `buyer == ${n}`,
  }),
  quotedFixture: ({ n }) => ({
    defines: fixture("coupon", `return ${n}`),
    asks: "request",
    checks: `request.getfixturevalue("coupon") == ${n}`,
  }),
  override: ({ n }) => ({
    defines: fixture("tax", `return tax + ${n}`, "", "tax"),
    asks: "tax",
    checks: `tax == ${100 + n}`,
  }),
  folderFixture: ({ folder }) => ({
    files: { [`${folder}/conftest.py`]: fixture("shelf", `return "${folder}"`) },
    asks: "shelf",
    checks: `shelf == "${folder}"`,
  }),
  moduleFixture: ({ nth }) => ({
    defines: fixture("basket", "return []", '(scope="module")'),
    asks: "basket",
    checks: `basket.append(1) or len(basket) == ${nth}`,
  }),
  sharedList: ({ nth }) => ({ defines: "SEEN = []", checks: `SEEN.append(1) or len(SEEN) == ${nth}` }),
  dataFile: ({ n, folder }) => ({
    imports: "from pathlib import Path",
    files: { [`${folder}/data/${n}.txt`]: `${n}` },
    checks: `(Path(__file__).parent / "data" / "${n}.txt").read_text() == "${n}"`,
  }),
  sibling: ({ n, folder, packaged }) => ({
    imports: `from ${packaged ? "." : ""}values_${n} import ${n % 2 ? "*" : "VALUE"}`,
    files: { [`${folder}/values_${n}.py`]: `VALUE = ${n}\n` },
    checks: `VALUE == ${n}`,
  }),
  patchedHelper: ({ n }) => ({
    defines: "def rate():\n    return 0",
    asks: "monkeypatch",
    checks: `monkeypatch.setattr(f"{__name__}.rate", lambda: ${n}) or rate() == ${n}`,
  }),
  parameters: () => ({ mark: '@pytest.mark.parametrize("step", [1, 2])', asks: "step", checks: "step" }),
};

/** What acts on all tests of a file. Those that set `WHERE` are checked by every test, also of other files. */
const FILE_WIDE = {
  nothing: () => "",
  autouse: (n) => fixture("_place", `monkeypatch.setenv("WHERE", "${n}")`, "(autouse=True)", "monkeypatch"),
  xunit: (n) =>
    `def setup_module():\n    os.environ["WHERE"] = "${n}"\n\n\ndef teardown_module():\n    del os.environ["WHERE"]`,
  skip: () => 'pytestmark = pytest.mark.skip(reason="later")',
  xfail: () => 'pytestmark = [pytest.mark.xfail(reason="maybe"), pytest.mark.slow]',
};

const CLASSES = {
  plain: "class TestPlain:",
  marked: '@pytest.mark.xfail(reason="maybe")\nclass TestMarked:',
  stateful: "class TestStateful:\n    def setup_method(self):\n        self.ready = True\n",
};

const test = fc.record({
  name: fc.constantFrom("works", "holds", "counts", "copes"),
  subject: fc.constantFrom(...Object.keys(SUBJECTS)),
  features: fc.subarray(Object.keys(FEATURES), { maxLength: 2 }),
  owner: fc.constantFrom(undefined, undefined, undefined, ...Object.keys(CLASSES)),
});

const file = fc.record({
  folder: fc.constantFrom("tests", "tests/unit", "tests/integration", "tests/functional", "tests/orders"),
  name: fc.constantFrom("save", "purge", "store", "money", "misc"),
  wide: fc.constantFrom("nothing", "nothing", "nothing", ...Object.keys(FILE_WIDE)),
  postponed: fc.boolean(),
  crlf: fc.boolean(),
  tests: fc.uniqueArray(test, { minLength: 1, maxLength: 5, selector: ({ name, owner }) => `${name} ${owner}` }),
});

export const pytestSuites = fc
  .record({
    packaged: fc.boolean(),
    files: fc.uniqueArray(file, { minLength: 2, maxLength: 5, selector: ({ name }) => name }),
  })
  .map(({ packaged, files }) => {
    const all = Object.assign({}, ...files.map((one, index) => render({ ...one, n: index + 1, packaged })));
    const conftests = { "tests/conftest.py": "", ...all };
    for (const [path, text] of Object.entries(conftests).filter(([name]) => name.endsWith("conftest.py"))) {
      const own = path === "tests/conftest.py" ? [fixture("tax", "return 100")] : [];
      all[path] = `${["import pytest", ...own, text].filter(Boolean).join("\n\n\n")}\n`;
    }
    for (const folder of packaged ? ["tests", ...files.map((one) => one.folder)] : []) {
      all[posix.join(folder, "__init__.py")] = "";
    }
    return all;
  });

function render({ tests, wide, postponed, crlf, name, ...place }) {
  const where = /autouse|xunit/.test(wide) ? `"${place.n}"` : "None";
  const used = [];
  const renderTest = ({ name: title, subject, features, owner }) => {
    // State is counted, so a test that leans on it runs once.
    const chosen = features.some((key) => /shared|module/.test(key)) ? features.slice(0, 1) : features;
    const own = chosen.map((key) => {
      const nth = used.filter((other) => other.key === key).length + 1;
      return { key, ...FEATURES[key]({ ...place, nth }) };
    });
    used.push(...own);
    const asks = [owner && "self", SUBJECTS[subject].includes("tmp_path") && "tmp_path", ...own.map((f) => f.asks)];
    const checks = [`os.environ.get("WHERE") == ${where}`, ...own.map((f) => f.checks)];
    const body = [SUBJECTS[subject], ...checks.map((check) => `assert ${check}`)].map((line) => `    ${line}`);
    const head = `def test_${title}(${asks.filter(Boolean).join(", ")}):`;
    const lines = [...own.flatMap((f) => f.mark ?? []), head, ...body];
    return lines.map((line) => (owner ? `    ${line}` : line)).join("\n");
  };
  const blocks = [undefined, ...Object.keys(CLASSES)].flatMap((owner) => {
    const rendered = tests.filter((one) => one.owner === owner).map(renderTest);
    return owner && rendered.length > 0 ? `${CLASSES[owner]}\n${rendered.join("\n\n")}` : rendered;
  });
  const each = (key) => [...new Set(used.flatMap((feature) => feature[key] ?? []))];
  const subjects = [...new Set(tests.map(({ subject }) => subject))].sort().join(", ");
  const imports = [
    ...(postponed ? ["from __future__ import annotations"] : []),
    ...["import os", "import pytest", `from shop import ${subjects}`, ...each("imports")],
  ];
  const text = `${[imports.join("\n"), FILE_WIDE[wide](place.n), ...each("defines"), ...blocks].filter(Boolean).join("\n\n\n")}\n`;
  const path = `${place.folder}/test_${name}.py`;
  return Object.assign({ [path]: crlf ? text.replaceAll("\n", "\r\n") : text }, ...each("files"));
}
