import { expect, it } from "vitest";
import { validateChanges } from "../../../src/bot/worker/validate-changes.js";
import { layoutFor } from "../../../src/engine/layouts/choose.js";
import { DEFAULT_SETTINGS } from "../../../src/engine/model/settings.js";
import { blobOf } from "../../../src/engine/tree/tree.js";

const TEST_FILES = ["tests/test_a.py", "src/cart.test.ts", "checks/check_a.py"];
const OTHERS = [
  "src/cart.ts",
  "src/integration/pay.ts",
  "CODEOWNERS",
  "checks/__init__.py",
  "checks/a.json",
  "deploy.sh",
];
const entry = (mode) => ({ oid: "", mode });
const before = new Map([
  ...[...TEST_FILES, ...OTHERS, "tests/data/a.txt"].map((path) => [path, entry("file")] as const),
  ["tests/link", entry("symlink")],
  ["tests/vendor", entry("submodule")],
]);
const file = blobOf("content");
const vet = (changes) => () =>
  validateChanges(new Map(Object.entries(changes)), before, TEST_FILES, layoutFor(DEFAULT_SETTINGS));

it.each([
  { "tests/test_a.py": null, "tests/unit/test_a.py": file, "tests/unit/__init__.py": file, "tests/_helpers.py": file },
  { "src/cart.test.ts": null, "test/integration/cart.test.ts": file, "src/__snapshots__/cart.test.ts.snap": file },
  { "checks/check_a.py": null, "checks/unit/check_a.py": file, "checks/a.json": null, "checks/unit/a.json": file },
  { CODEOWNERS: file, "checks/__init__.py": null },
])("accepts %o", (changes) => {
  expect(vet(changes)).not.toThrow();
});

it.each([
  ["tests/../deploy.sh", file, "not a path inside"],
  ["/tests/test_b.py", file, "not a path inside"],
  ["tests\\..\\..\\test_b.py", file, "not a path inside"],
  ["tests/.GIT/config", file, "not a path inside"],
  [".github/workflows/tests/ci.yml", file, "workflow"],
  ["tests/test_b.py", blobOf("/etc/passwd", "symlink"), "symlink"],
  ["tests/link", file, "symlink"],
  ["tests/link/test_b.py", file, "is inside a file, a symlink or a submodule"],
  ["tests/vendor/test_b.py", file, "is inside a file, a symlink or a submodule"],
  ["tests/data", file, "is a folder"],
  ["tests/test_missing.py", null, "does not exist"],
  ["src/cart.ts", file, "neither"],
  ["src/cart.ts", null, "neither"],
  ["src/index.ts", file, "neither"],
  ["src/integration/pay.ts", file, "neither"],
  ["deploy.sh", file, "neither"],
  ["CODEOWNERS", null, "neither"],
  [".github/fix-tests.yml", file, "neither"],
])("refuses a change to %s", (path, blob, reason) => {
  expect(vet({ [path]: blob })).toThrow(reason);
});
