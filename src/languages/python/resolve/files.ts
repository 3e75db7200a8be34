import { append, lazy, memoize } from "../../../engine/collections.js";
import { isTestFolder } from "../../../engine/layouts/folder-kinds.js";
import type { Layout } from "../../../engine/layouts/layout.js";
import { ancestors, folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { matchesPath } from "../discovery/fnmatch.js";
import type { PytestSettings } from "../discovery/settings.js";

/** A folder that `testpaths` lists is a test root if its name matches this. */
const LIKELY_TEST_ROOT = /test|spec|check|^t$/i;

/** Which Python files a project has in one tree, and which of them are test code. */
export class ProjectFiles {
  /** Sorted. */
  readonly paths: readonly string[];
  readonly #byFolder = new Map<string, string[]>();
  readonly #folders = new Set<string>();

  constructor(
    readonly tree: Tree,
    readonly settings: PytestSettings,
    /** The roots of other projects inside this one. */
    readonly nested: readonly string[],
    readonly layout: Layout,
  ) {
    const paths: string[] = [];
    for (const path of tree.keys()) {
      if (!path.endsWith(".py")) continue;
      append(this.#byFolder, folderOf(path), path);
      if (isWithin(path, settings.root) && !nested.some((root) => isWithin(path, root))) paths.push(path);
    }
    for (const folder of this.#byFolder.keys())
      for (const above of [folder, ...ancestors(folder)]) this.#folders.add(above);
    this.paths = paths.sort();
  }

  /** The same project in another tree. */
  in(tree: Tree): ProjectFiles {
    return tree === this.tree ? this : new ProjectFiles(tree, this.settings, this.nested, this.layout);
  }

  /** Whether the folder has Python files, at any depth. */
  hasFolder(folder: string): boolean {
    return this.#folders.has(folder);
  }

  /** The Python files directly in the folder. */
  inFolder(folder: string): readonly string[] {
    return this.#byFolder.get(folder) ?? [];
  }

  isPackage(folder: string): boolean {
    return this.tree.has(join(folder, "__init__.py"));
  }

  isNamedAsTest(path: string): boolean {
    return matchesPath(path, this.settings.pythonFiles) && !["__init__.py", "conftest.py"].includes(nameOf(path));
  }

  /** Test files, conftest.py files and everything under a test root. The rest is production code, which is never edited. */
  isTestSide(path: string): boolean {
    if (!isWithin(path, this.settings.root)) return false;
    return this.rootAround(path) !== undefined || nameOf(path) === "conftest.py" || this.isNamedAsTest(path);
  }

  readonly testSidePaths = lazy(() => this.paths.filter((path) => this.isTestSide(path)));

  /** Like `isTestSide`, for what an import finds: a module's file, or the folder of a namespace package. */
  isTestSideModule(found: string): boolean {
    return this.isTestSide(found.endsWith(".py") ? found : join(found, "_.py"));
  }

  /** The test root that contains the path, if any. */
  rootAround(path: string): string | undefined {
    return this.#rootOf(folderOf(path));
  }

  /** The test root to use for a test that is outside every root. */
  get mainRoot(): string {
    const { root, testpaths } = this.settings;
    const candidates = [...testpaths, ...["tests", "test"].map((name) => join(root, name))];
    const roots = candidates.filter((folder) => this.hasFolder(folder)).map((folder) => this.rootAround(`${folder}/_`));
    return roots.find((folder) => folder !== undefined) ?? join(root, "tests");
  }

  /** Whether a test file outside any root is next to production modules. */
  isColocated(path: string): boolean {
    const folder = folderOf(path);
    if (this.rootAround(path) !== undefined || /test/i.test(nameOf(folder))) return false;
    const isSource = (other: string) => !this.isTestSide(other) && !/^(setup|noxfile|manage)\.py$/.test(nameOf(other));
    return this.inFolder(folder).some(isSource);
  }

  readonly #rootOf = memoize((start: string): string | undefined => {
    const { root, testpaths } = this.settings;
    const outermostFirst = [start, ...ancestors(start)].filter((folder) => folder && isWithin(folder, root)).reverse();
    const usual = outermostFirst.find((folder) => isTestFolder(nameOf(folder), "python"));
    const named = outermostFirst.find((folder) => testpaths.includes(folder));
    if (named === undefined || (usual !== undefined && isWithin(usual, named))) return usual;
    // In `testpaths`, `tests/unit` is a tier inside the root, and `src` is not a test root at all.
    if (this.layout.intendedTierOfFolder(nameOf(named)) && folderOf(named) !== root) return folderOf(named);
    return usual !== undefined || LIKELY_TEST_ROOT.test(nameOf(named)) ? named : undefined;
  });
}
