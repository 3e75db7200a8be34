import picomatch from "picomatch";
import { ts } from "ts-morph";
import { compareText, lazy, memoize } from "../../../engine/collections.js";
import { ancestors, commonFolder, folderOf, join, nameOf } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { extensionOf, isDeclarationFile, isScript } from "../scripts.js";

export interface Tsconfig {
  readonly path: string;
  /** Its paths are absolute, with the tree at `/`. */
  readonly options: ts.CompilerOptions;
  /** Whether `files` or `include` names the path. */
  covers(path: string): boolean;
  /** The folder whose structure the output mirrors, if any. A file outside it is an error, or shifts all output. */
  sourceRoot(): string | undefined;
}

export interface Tsconfigs {
  covering(path: string): readonly Tsconfig[];
  /** The one whose options apply when the file is compiled. */
  effectiveFor(path: string): Tsconfig | undefined;
}

export const readTsconfigs: (tree: Tree) => Tsconfigs = memoize(tsconfigsOf, new WeakMap());

function tsconfigsOf(tree: Tree): Tsconfigs {
  const all = lazy(() =>
    [...tree.keys()]
      .filter((path) => /(^|\/)[jt]sconfig[^/]*\.json$/.test(path) && !path.includes("node_modules/"))
      .sort(compareText)
      .map((path) => readTsconfig(tree, path)),
  );
  const covering = memoize((path: string) => all().filter((config) => config.covers(path)));
  const isMain = ({ path }: Tsconfig) => /^[jt]sconfig\.json$/.test(nameOf(path));
  const effectiveFor = memoize((path: string) => {
    const nearest = (configs: readonly Tsconfig[]) =>
      ancestors(path).flatMap((folder) => configs.filter((config) => folderOf(config.path) === folder));
    const candidates = nearest(covering(path));
    const closest = candidates.filter((config) => folderOf(config.path) === folderOf(candidates[0]?.path ?? ""));
    return closest.find(isMain) ?? closest.find(({ path }) => !path.includes(".base.")) ?? nearest(all()).find(isMain);
  });
  return { covering, effectiveFor };
}

function readTsconfig(tree: Tree, path: string): Tsconfig {
  const readFile = (absolute: string) => {
    const blob = tree.get(absolute.slice(1));
    return blob && readText(blob).text;
  };
  const folder = folderOf(path);
  let included = (_path: string) => false;
  const host: ts.ParseConfigHost = {
    useCaseSensitiveFileNames: true,
    readFile,
    fileExists: (absolute) => tree.has(absolute.slice(1)),
    // Keep the patterns instead of listing files, because they are also tested against paths that do not exist yet.
    readDirectory(_root, extensions, excludes = [], includes) {
      const inTree = (pattern: string) => (pattern.startsWith("/") ? pattern.slice(1) : join(folder, pattern));
      const withContents = (glob: string) => (glob ? [glob, `${glob}/**`] : ["**"]);
      const matcher = (patterns: readonly string[], dot: boolean) =>
        picomatch(patterns.map(inTree).flatMap(withContents), { dot, noext: true });
      const isExcluded = matcher(excludes, true);
      // A pattern is a folder only if its last segment has no dot or wildcard.
      const isFolder = (pattern: string) => !/[.*?]/.test(nameOf(pattern).replace(/^\.+$/, ""));
      const isInFolder = matcher(includes.filter(isFolder), false);
      const isNamed = picomatch(includes.map((pattern) => inTree(pattern) || "**"));
      included = (file) =>
        extensions.includes(extensionOf(file)) && (isInFolder(file) || isNamed(file)) && !isExcluded(file);
      return [];
    },
  };
  const { config } = ts.readConfigFile(`/${path}`, readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config ?? {}, host, `/${folder}`, {}, `/${path}`);
  const covers = (file: string) => fileNames.includes(`/${file}`) || included(file);
  const sourceRoot = lazy(() => {
    if (options.rootDir !== undefined) return join(".", options.rootDir);
    if (options.outDir === undefined || options.noEmit || options.composite) return undefined;
    return commonFolder([...tree.keys()].filter((file) => isScript(file) && !isDeclarationFile(file) && covers(file)));
  });
  return { path, options, covers, sourceRoot };
}
