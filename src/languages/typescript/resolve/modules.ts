import { lazy, memoize } from "../../../engine/collections.js";
import { isTestDataFolder } from "../../../engine/layouts/folder-kinds.js";
import { recordOf } from "../../../engine/parsers.js";
import { folderOf, join, nameOf, segments } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { manifestIn, packageOf } from "../manifest.js";
import { EXTENSIONS, isDeclarationFile } from "../scripts.js";
import { isRelative } from "../syntax/imports.js";
import type { Tsconfigs } from "./tsconfig.js";

/** The path in the tree that a specifier resolves to. Undefined for a library or a missing file. */
export type ModuleResolver = (specifier: string, from: string) => string | undefined;

/** A runner's alias. A result that starts with `/` is a path in the tree. */
export type ModuleAlias = (specifier: string) => string | undefined;

const BUILD_FOLDER = /(^|\/)(dist|build|lib|out)(\/(esm|cjs|es|src))?(?=\/|$)/;

export function createResolver(tree: Tree, tsconfigs: Tsconfigs, aliases: readonly ModuleAlias[] = []): ModuleResolver {
  const packages = lazy(() => {
    const folders = [...tree.keys()].filter((path) => nameOf(path) === "package.json").map(folderOf);
    const isSample = (name: string) => name === "node_modules" || isTestDataFolder(name, "anywhere");
    const own = folders.filter((folder) => !segments(folder).some(isSample));
    return new Map(own.reverse().map((folder) => [manifestIn(tree, folder)?.name, folder]));
  });
  const locate = memoize((path: string) => findSource(tree, path));

  const inPackage = (folder: string, subpath: string) => {
    const exported = manifestIn(tree, folder)?.exports;
    const map = Object.keys(recordOf(exported)).some((key) => key.startsWith(".")) ? exported : { ".": exported };
    return first([...targetsOf(map, `.${subpath}`), `.${subpath}`], (target) => locate(join(folder, target)));
  };

  const resolveBare = (specifier: string, from: string) => {
    const { paths, baseUrl, pathsBasePath } = tsconfigs.effectiveFor(from)?.options ?? {};
    const base = String(baseUrl ?? pathsBasePath ?? "/");
    const mapped = [...targetsOf(paths, specifier), ...(baseUrl ? [specifier] : [])];
    const byTsconfig = first(mapped, (path) => locate((path.startsWith("/") ? path : join(base, path)).slice(1)));
    if (byTsconfig !== undefined) return byTsconfig;
    if (specifier.startsWith("#")) {
      const folder = packageOf(tree, from);
      return first(targetsOf(manifestIn(tree, folder)?.imports, specifier), (path) => locate(join(folder, path)));
    }
    const [, name, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
    const folder = packages().get(name);
    return folder === undefined || name === undefined ? undefined : inPackage(folder, subpath);
  };

  // Two files in one folder can be under different tsconfigs, so results are kept by file.
  const byFile = memoize((_path: string) => new Map<string, string | undefined>());
  return (written, from) => {
    const known = byFile(from);
    if (!known.has(written)) {
      const specifier = written.replace(/\?.*/, "");
      const aliased = first(aliases, (alias) => alias(specifier));
      const plain = (name: string) => {
        if (name.startsWith("/")) return locate(join(".", name));
        return isRelative(name) ? locate(join(folderOf(from), name)) : resolveBare(name, from);
      };
      known.set(written, (aliased === undefined ? undefined : plain(aliased)) ?? plain(specifier));
    }
    return known.get(written);
  };
}

/** The file that an import path refers to. Build output that is not in the tree resolves to its source. */
export function findSource(tree: Tree, path: string): string | undefined {
  const find = (path: string, followsMain: boolean): string | undefined => {
    const stem = path.replace(/\.[cm]?jsx?$/, "");
    const named = [path, ...EXTENSIONS.map((extension) => stem + extension), `${path}.json`];
    const file = named.find((candidate) => tree.has(candidate));
    if (file !== undefined) return file;
    const { main } = (followsMain && manifestIn(tree, path)) || {};
    const entry = typeof main === "string" ? either(join(path, main), false) : undefined;
    return entry ?? EXTENSIONS.map((extension) => join(path, `index${extension}`)).find((index) => tree.has(index));
  };
  const either = (path: string, followsMain: boolean) =>
    find(path, followsMain) ?? find(path.replace(BUILD_FOLDER, "$1src"), false);
  return either(path, true);
}

/**
 * The targets of a specifier in a map of patterns with one `*`, for all conditions, longest pattern first.
 *
 * resolve.exports returns the target of one condition only, but the source is often under a custom condition
 * (`source`, `@zod/source`) while the others name unbuilt output. tsconfig's `paths` need this function too.
 */
function targetsOf(map: unknown, specifier: string): string[] {
  const patterns = Object.entries(recordOf(map)).sort(([a], [b]) => b.length - a.length);
  return patterns.flatMap(([pattern, target]) => {
    const [prefix = "", suffix] = pattern.split("*");
    const fits =
      suffix === undefined ? specifier === prefix : specifier.startsWith(prefix) && specifier.endsWith(suffix);
    const star = specifier.slice(prefix.length, specifier.length - (suffix ?? "").length);
    return fits ? stringsIn(target).map((path) => path.replaceAll("*", () => star)) : [];
  });
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return isDeclarationFile(value) ? [] : [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

function first<Item>(items: readonly Item[], find: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}
