import { lazy, memoize, unique } from "../../../engine/collections.js";
import { isSampleFolder } from "../../../engine/layouts/folder-kinds.js";
import { ancestors, folderOf, isWithin, join, nameOf, relative, segments } from "../../../engine/tree/paths.js";
import type { ImportPath } from "../syntax/imports.js";
import type { ProjectFiles } from "./files.js";

export interface ResolvedImport {
  /** The module's file, or the folder of a namespace package. */
  readonly path: string;
  /** The `sys.path` folder in which it was found. Absent for a relative import. */
  readonly base?: string;
  /**
   * Whether pytest itself makes it importable for this importer. If not, the import depends on an installed package, on
   * `python -m pytest`, or on another folder's tests being collected first.
   */
  readonly isCertain: boolean;
}

/** `sys.path` as pytest sets it up, and the names that modules have under it. */
export class ImportPaths {
  constructor(private readonly files: ProjectFiles) {}

  /** The first folder above the file that is not a package. In `prepend` mode pytest puts it on `sys.path`. */
  baseOf(path: string): string {
    return this.#baseFor(folderOf(path));
  }

  readonly #baseFor = memoize((folder: string): string => {
    const isPackage = this.files.isPackage(folder) && /^[\p{L}_][\p{L}\d_]*$/u.test(nameOf(folder));
    return isPackage ? this.#baseFor(folderOf(folder)) : folder;
  });

  /** The module's `__name__` when pytest collects it. */
  nameOf(path: string): string {
    const { importMode, root } = this.files.settings;
    const base = this.baseOf(path);
    return dottedName(path, importMode === "importlib" && base === folderOf(path) ? root : base);
  }

  find(wanted: ImportPath, importer: string): ResolvedImport | undefined {
    if (wanted.level > 0) return this.#findRelative(wanted, importer);
    const isTestSide = this.files.isTestSide(importer);
    const known = this.#found(this.certainBases(importer));
    const key = `${isTestSide} ${wanted.module}`;
    if (!known.has(key)) known.set(key, this.#findAbsolute(wanted.module, this.certainBases(importer), isTestSide));
    return known.get(key);
  }

  /** The file or folder of the module with this absolute name. */
  pathOf(module: string, importer: string): string | undefined {
    return this.find({ level: 0, module }, importer)?.path;
  }

  readonly #found = memoize((_: readonly string[]) => new Map<string, ResolvedImport | undefined>());

  #findAbsolute(module: string, certain: readonly string[], isTestSide: boolean): ResolvedImport | undefined {
    const [first = ""] = module.split(".");
    // A regular module or package anywhere on the path wins over a namespace package.
    const holds = (base: string) => this.moduleAt(join(base, first))?.endsWith(".py");
    const inside = (base: string) => this.moduleAt(join(base, module.replaceAll(".", "/")));
    const base =
      certain.find(holds) ??
      this.#likelyBases().find(holds) ??
      (isTestSide ? this.#testBases().get(first) : undefined) ??
      certain.find(inside) ??
      this.#likelyBases().find(inside);
    const path = base === undefined ? undefined : inside(base);
    return base === undefined || path === undefined ? undefined : { path, base, isCertain: certain.includes(base) };
  }

  /** The module or package at a path without its `.py`. */
  moduleAt(stem: string): string | undefined {
    const file = [join(stem, "__init__.py"), `${stem}.py`].find((path) => this.files.tree.has(path));
    return file ?? (this.files.hasFolder(stem) ? stem : undefined);
  }

  /** The folders that are always on `sys.path` when the file is loaded, even if only this file is run. */
  certainBases(importer: string): readonly string[] {
    return this.files.isTestSide(importer) ? this.#certainBases(folderOf(importer)) : this.files.settings.pythonpath;
  }

  readonly #certainBases = memoize((folder: string): string[] => {
    const { tree, settings } = this.files;
    // A `src` layout only works when it is installed, so assume that it is.
    const fixed = [...settings.pythonpath, ...[join(settings.root, "src")].filter((src) => this.files.hasFolder(src))];
    if (settings.importMode === "importlib") return unique(fixed);
    const file = join(folder, "_.py");
    const conftests = ancestors(file)
      .map((above) => join(above, "conftest.py"))
      .filter((path) => isWithin(path, settings.root) && tree.has(path));
    return unique([...[file, ...conftests].map((path) => this.baseOf(path)), ...fixed]);
  });

  /** The folders that probably hold the project's own packages when it is installed. */
  readonly #likelyBases = lazy(() => {
    const { root } = this.files.settings;
    const holders = this.files.paths.flatMap((path) =>
      nameOf(path) === "__init__.py" && !this.files.isTestSide(path) ? this.baseOf(path) : [],
    );
    const shallow = holders.filter((base) => {
      const [name = "", deeper] = segments(relative(root, base));
      return !deeper && !isSampleFolder(name, "python");
    });
    return unique([join(root, "src"), root, ...shallow, folderOf(root)]);
  });

  /** The top-level names that collecting the whole suite makes importable, each with its folder. */
  readonly #testBases = lazy(() => {
    const paths = this.files.testSidePaths();
    const isLoaded = (path: string) => this.files.isNamedAsTest(path) || nameOf(path) === "conftest.py";
    const loaded = new Set(paths.filter(isLoaded).map((path) => this.baseOf(path)));
    const importable = paths.filter((path) => loaded.has(this.baseOf(path)));
    return new Map(importable.map((path) => [dottedName(path, this.baseOf(path)).split(".")[0], this.baseOf(path)]));
  });

  #findRelative({ level, module }: ImportPath, importer: string): ResolvedImport | undefined {
    const anchor = ancestors(importer)[level - 1];
    const packageDepth = () => this.nameOf(importer).split(".").length - Number(!isInit(importer));
    if (anchor === undefined || (this.files.isTestSide(importer) && level > packageDepth())) return undefined;
    const path = this.moduleAt(join(anchor, ...module.split(".")));
    return path === undefined ? undefined : { path, isCertain: true };
  }
}

export function isInit(path: string): boolean {
  return nameOf(path) === "__init__.py";
}

/** The folder of a package, or the file of a module without its `.py`. */
export function stemOf(path: string): string {
  return isInit(path) ? folderOf(path) : path.replace(/\.py$/, "");
}

export function dottedName(path: string, base: string): string {
  return segments(relative(base, stemOf(path))).join(".");
}
