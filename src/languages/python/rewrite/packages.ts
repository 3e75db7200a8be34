import { groupBy, lazy } from "../../../engine/collections.js";
import { ancestors, folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { type Blob, blobOf, withChanges } from "../../../engine/tree/tree.js";
import type { ProjectFiles } from "../resolve/files.js";
import { ImportPaths } from "../resolve/import-paths.js";
import type { PythonProgram } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import { containsModuleName } from "../semantics/path-dependencies.js";
import { filesBelow } from "../semantics/recordings.js";
import { isDocstring } from "../syntax/definitions.js";
import { textOf } from "../syntax/source.js";
import type { ModulePart } from "./module-part.js";

const EMPTY = blobOf("");

/** Decides which folders get an `__init__.py`, and removes the one in a folder that is otherwise empty. */
export class Packages {
  /** The `__init__.py` files to add and to remove. */
  readonly changes = new Map<string, Blob | null>();
  readonly #placeholders = new Map<string, Blob | null>();

  constructor(
    readonly program: PythonProgram,
    readonly parts: readonly ModulePart[],
  ) {
    for (const { module, to } of parts) if (to !== module.path) this.#placeholders.set(module.path, null);
    for (const { to } of parts)
      if (this.#placeholders.has(to) || !program.files.tree.has(to)) this.#placeholders.set(to, EMPTY);
    const moved = parts.filter(({ module, to }) => to !== module.path);
    const { files } = program;

    // Tests that were in a package stay in one. An existing folder that is not a package is left as it is.
    const planned = this.#files();
    for (const { module, to } of moved) {
      const wasPackaged = files.isPackage(folderOf(module.path)) && files.rootAround(module.path) !== undefined;
      const isBare = (folder: string) => files.hasFolder(folder) && !files.isPackage(folder);
      if (wasPackaged && !isBare(folderOf(to))) this.#makePackages(planned, to);
    }
    this.#separateEqualNames(moved);
    this.#removeEmptyPackages(moved);
  }

  /** The import paths of the tree after the change. */
  paths(): ImportPaths {
    return new ImportPaths(this.#files());
  }

  /**
   * Turns the folders above these files into packages. That puts the test root on their `sys.path`, or the folder above
   * the root if the root is new.
   */
  makePackages(paths: readonly string[]): void {
    const files = this.#files();
    if (files.settings.importMode !== "importlib") for (const path of paths) this.#makePackages(files, path);
  }

  #files(): ProjectFiles {
    const { files } = this.program;
    return files.in(withChanges(files.tree, new Map([...this.#placeholders, ...this.changes])));
  }

  #makePackages(files: ProjectFiles, path: string): void {
    const root = files.rootAround(path);
    for (const folder of ancestors(path)) {
      const isOldRoot = folder === root && this.program.files.hasFolder(root);
      if (root === undefined || isOldRoot || !isWithin(folder, root)) return;
      if (!files.isPackage(folder)) this.changes.set(join(folder, "__init__.py"), EMPTY);
    }
  }

  /** Without packages, pytest cannot import two modules with the same name. */
  #separateEqualNames(moved: readonly ModulePart[]): void {
    const files = this.#files();
    const paths = new ImportPaths(files);
    const targets = new Set(moved.map(({ to }) => to));
    const byName = groupBy(files.testSidePaths(), (path) => paths.nameOf(path));
    const sameNamed = (path: string) => byName.get(paths.nameOf(path)) ?? [];
    // pytest can load several conftest.py files, but `import conftest` would be ambiguous.
    const isImported = this.parts.some(({ module }) =>
      module.source.imports.some((entry) => entry.level === 0 && entry.module === "conftest"),
    );
    const clashes = (path: string) => sameNamed(path).length > 1 && (nameOf(path) !== "conftest.py" || isImported);
    // One of the clashing modules can stay outside a package. Prefer one beside a test that depends on its module name.
    const nameSensitive = lazy(() => new Set(this.parts.filter(expectsItsName).map(({ to }) => folderOf(to))));
    const isSensitive = (path: string) => nameSensitive().has(folderOf(path));
    const canStayPlain = (path: string) =>
      sameNamed(path).every((other) =>
        other === path ? isSensitive(path) : !isSensitive(other) && targets.has(other),
      );
    this.makePackages([...targets].filter((path) => clashes(path) && !canStayPlain(path)));
  }

  #removeEmptyPackages(moved: readonly ModulePart[]): void {
    const { files } = this.program;
    const below = filesBelow(this.#files().tree);
    const isBlank = (path: string) =>
      nameOf(path) === "__init__.py" && this.program.module(path)?.source.root.children.every(isDocstring) === true;
    for (const { module, to } of moved) {
      for (const folder of ancestors(module.path)) {
        const init = join(folder, "__init__.py");
        if (!files.isPackage(folder) || !below(folder).every((path) => isBlank(join(folder, path)))) break;
        // An `__init__.py` with a docstring or comments moves to the new package, or else stays.
        const [blob, successor] = [files.tree.get(init), join(folderOf(to), "__init__.py")];
        const passesOn = blob && blob.size > 0 && !this.changes.has(init) && this.changes.get(successor) === EMPTY;
        if (passesOn) this.changes.set(successor, blob);
        if (passesOn || this.program.module(init)?.source.text.trim() === "") this.changes.set(init, null);
      }
    }
  }
}

function expectsItsName({ module: { path, source } }: ModulePart): boolean {
  const isSpelledBy = (text: string) => containsModuleName(text, path);
  return isSpelledBy(source.text) && mentionsIn(source.root).strings.some((node) => isSpelledBy(textOf(source, node)));
}
