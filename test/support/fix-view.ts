import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { changesBetween, treeOf } from "../../src/engine/tree/tree.js";
import { viewOf } from "../../src/report/view.js";

const holds = (detail) => ({ holds: true, detail });

/** A result with something in each part. `name` stands wherever a user's text can. */
export function fixView(name = "disk") {
  const before = treeOf({
    "setup.cfg": "tests/test_money.py\n",
    "tests/test_money.py": "money\n",
    "tests/test_tax.py": "tax\n",
    [`tests/test_${name}.py`]: `save\n${name}\nload\n`,
  });
  const after = treeOf({
    "setup.cfg": "tests/unit/test_money.py\n",
    "tests/unit/test_money.py": "money\n",
    "tests/unit/test_tax.py": "tax\n",
    "tests/integration/test_save.py": "save\n",
    "tests/integration/test_load.py": "load\n",
  });
  const moves = [
    { from: `tests/test_${name}.py`, to: "tests/integration/test_save.py", tests: 6, reasons: [`about \`${name}\``] },
    { from: `tests/test_${name}.py`, to: "tests/integration/test_load.py", tests: 5, reasons: ["about `load`"] },
    { from: "tests/test_money.py", to: "tests/unit/test_money.py", tests: 19, reasons: ["unit: no I/O"] },
    { from: "tests/test_tax.py", to: "tests/unit/test_tax.py", tests: 1, reasons: ["unit: no I/O"] },
  ];
  const report = {
    moves,
    heldBack: [{ path: "tests/test_ci.py", kind: "relocate", reason: `A workflow names it as ${name}.` }],
    findings: [
      { rule: "pyramid-level", path: "tests/test_ci.py", line: 3, severity: "error", message: "It lies in no tier." },
      {
        rule: "no-package-symbol",
        path: "tests/integration/test_load.py",
        line: 7,
        severity: "warning",
        message: `Nothing in ${name}.`,
      },
    ],
    pyramid: {
      before: { counts: { unit: 0, integration: 0, e2e: 0, unsorted: 33 }, score: 0 },
      after: { counts: { unit: 20, integration: 11, e2e: 0, unsorted: 2 }, score: 31 / 33 },
    },
    proof: {
      level: "static",
      parity: holds("33 tests are the same"),
      compileParity: holds("no new error"),
      idempotence: holds("a second plan is empty"),
      monotonicity: holds("the score rises"),
    },
  };
  return viewOf({ tree: before, config: DEFAULT_SETTINGS }, { report, changes: changesBetween(before, after) }, false);
}
