import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { fix } from "../../src/engine/pipeline.js";
import { treeOf, withChanges } from "../../src/engine/tree/tree.js";
import { python } from "../../src/languages/all.js";

const PACKAGE = {
  "pytest.ini": "[pytest]\npythonpath = .\n",
  "notes.py": `def title(text):
    return text.title()


def save(path):
    return path.write_text("")


def purge(path):
    path.unlink()
`,
};

export const UNIT_TEST = 'from notes import title\n\n\ndef test_titles():\n    assert title("a") == "A"\n';

/** A test file with one integration test for each of these functions. */
export function diskTests(...subjects) {
  const tests = subjects.map(
    (subject, index) => `\n\ndef test_${subject}_${index}(tmp_path):\n    assert not ${subject}(tmp_path / "n")\n`,
  );
  return `from notes import ${[...new Set(subjects)].sort().join(", ")}\n${tests.join("")}`;
}

/** Sorts a small pytest project in memory. `after` holds its files as bytes. */
export async function sorted(files, options = {}, settings = {}, language = python) {
  const tree = treeOf({ ...PACKAGE, ...files });
  const { changes, report } = await fix(tree, [language], { ...DEFAULT_SETTINGS, minSplit: 1, ...settings }, options);
  const after = Object.fromEntries(
    [...withChanges(tree, changes)].map(([path, blob]) => [path, Buffer.from(blob.bytes())]),
  );
  return { ...report, after, changed: [...changes.keys()] };
}
