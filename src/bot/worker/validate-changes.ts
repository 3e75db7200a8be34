import { UserError } from "../../engine/errors.js";
import type { Layout } from "../../engine/layouts/layout.js";
import { isEditableReferenceFile } from "../../engine/references/editable-files.js";
import { ancestors, folderOf, isWithin, nameOf, segments } from "../../engine/tree/paths.js";
import type { Blob, Changes } from "../../engine/tree/tree.js";
import { RUNNERS } from "../../runners/all.js";
import { isCodeFile } from "../../workspace/disk-blob.js";
import { type GitEntries, isSafePath } from "../github/clone.js";

const TEST_FOLDER = /^(tests?|testing|specs?|__(tests|snapshots|mocks)__)$/i;
const TEST_NAME = /^(test_.*|.*_test|conftest|_helpers)\.py$|(^test-helpers|\.(test|spec))\.[cm]?[jt]sx?(\.snap)?$/;

/**
 * Throws if any change is one that sorting tests could not need. `testFiles` allows for suites with unusual folder and
 * file names. It is trusted, because it comes from a step that ran no project code.
 */
export function validateChanges(changes: Changes, before: GitEntries, testFiles: readonly string[], layout: Layout) {
  const collected = new Set(testFiles);
  const testFolders = new Set(testFiles.map(folderOf));
  const foldersBefore = new Set([...before.keys()].flatMap(ancestors));
  const moved = new Set([...changes].flatMap(([path, blob]) => (blob && !before.has(path) ? [nameOf(path)] : [])));

  function isPartOfSuite(path: string, blob: Blob | null): boolean {
    const folders = segments(folderOf(path));
    if (collected.has(path) || TEST_NAME.test(nameOf(path))) return true;
    if (folders.some((name) => TEST_FOLDER.test(name))) return true;
    const nearTests = ancestors(path).some((folder) => folder !== "" && testFolders.has(folder));
    const isMarker = nameOf(path) === "__init__.py";
    if (!before.has(path)) return folders.some(layout.tierOfFolder) || (nearTests && (isMarker || !isCodeFile(path)));
    // Allow the deletion of data files and `__init__.py` files that move with their tests.
    return !blob && nearTests && (isMarker || (moved.has(nameOf(path)) && !isCodeFile(path)));
  }

  function problemWith(path: string, blob: Blob | null): string | undefined {
    const isFile = (other: string) => (changes.has(other) ? changes.get(other) !== null : before.has(other));
    const old = before.get(path)?.mode;
    if (!isSafePath(path)) return "is not a path inside the repository";
    if (isWithin(path.toLowerCase(), ".github/workflows")) return "is a workflow";
    if (blob?.mode === "symlink" || old === "symlink" || old === "submodule") return "is a symlink or a submodule";
    if (ancestors(path).some(isFile)) return "is inside a file, a symlink or a submodule";
    if (foldersBefore.has(path)) return "is a folder";
    if (!blob && !old) return "does not exist";
    if (isPartOfSuite(path, blob) || (blob && old && isEditableReferenceFile(path, RUNNERS))) return undefined;
    return "is neither part of the test suite nor a settings file that refers to tests";
  }

  for (const [path, blob] of changes) {
    const reason = problemWith(path, blob);
    if (reason) throw new UserError(`The result was discarded: it changes \`${path.slice(0, 200)}\`, which ${reason}.`);
  }
}
