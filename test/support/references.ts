import { followReferences } from "../../src/engine/references/follow.js";
import { verifyReferences } from "../../src/engine/references/verify.js";
import { readText } from "../../src/engine/tree/text.js";
import { blobOf, treeOf, withChanges } from "../../src/engine/tree/tree.js";
import { RUNNERS } from "../../src/runners/all.js";

type Files = Record<string, string | Uint8Array>;

/** New places by old ones: test ids, or paths that stand for a file with the one test `test_it`. */
export type Places = Record<string, string>;

function addressOf(place: string) {
  const [path = ""] = place.split("::");
  const aliases = path.endsWith(".py") ? [path.slice(0, -3).replaceAll("/", ".")] : [];
  if (path.endsWith("conftest.py")) return { path, aliases };
  return { path, aliases, id: place.includes("::") ? place : `${path}::test_it` };
}

/** Moves the tests, updates the references (or takes them from `edited`), and runs the proof. */
export function relocate(files: Files, places: Places, edited?: Files) {
  const relocations = Object.entries(places).map(([from, to]) => ({ from: addressOf(from), to: addressOf(to) }));
  const before = new Map([...relocations.map(({ from }) => [from.path, blobOf("test")] as const), ...treeOf(files)]);
  const changes = edited ? treeOf(edited) : followReferences(before, relocations, RUNNERS);
  const after = withChanges(
    before,
    new Map([
      ...relocations.map(({ from }) => [from.path, null] as const),
      ...relocations.map(({ to }) => [to.path, blobOf("test")] as const),
      ...changes,
    ]),
  );
  const objections = verifyReferences(before, after, relocations, RUNNERS);
  return {
    changes,
    texts: Object.fromEntries([...changes].map(([path, blob]) => [path, blob && readText(blob).text])),
    objections,
    held: [...new Set(objections.flatMap(({ tests }) => tests.map((id) => id.replace("::test_it", ""))))].sort(),
    reasons: objections.map(({ reason }) => reason).join("\n"),
  };
}

export const MOVE: Places = { "tests/test_a.py": "tests/unit/test_a.py", "tests/test_z.py": "tests/test_z.py" };

export const SPLIT: Places = {
  "tests/test_a.py::test_one": "tests/unit/test_a.py::test_one",
  "tests/test_a.py::TestDisk::test_two": "tests/integration/test_save.py::test_two",
  "tests/test_z.py": "tests/test_z.py",
};

export const MERGE: Places = {
  "tests/test_a.py::test_one": "tests/e2e/test_c.py::test_one",
  "tests/test_b.py::test_two": "tests/e2e/test_c.py::test_two",
};

export const TOPIC: Places = {
  "tests/core/test_a.py": "tests/unit/core/test_a.py",
  "tests/core/test_b.py": "tests/unit/core/test_b.py",
  "tests/core/test_c.py": "tests/integration/test_c.py",
  "tests/test_d.py": "tests/integration/test_d.py",
};
