import { memoize } from "../../engine/collections.js";
import { ancestors, join } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";

/** In the order in which they are tried for an import without an extension. */
export const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs"] as const;

export function isScript(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(path);
}

export function isTypeScript(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path);
}

export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

export function extensionOf(path: string): string {
  return /\.[^./]+$/.exec(path)?.[0] ?? "";
}

export function withoutExtension(path: string): string {
  return path.slice(0, -extensionOf(path).length);
}

/** The file with one of these names that is in the nearest folder above `path`. */
export function nearestFile(tree: Tree, path: string, names: readonly string[]): string | undefined {
  const candidates = ancestors(path).flatMap((folder) => names.map((name) => join(folder, name)));
  return candidates.find((file) => tree.has(file));
}

export const foldersOf: (tree: Tree) => ReadonlySet<string> = memoize(
  (tree: Tree) => new Set([...tree.keys()].flatMap(ancestors)),
  new WeakMap(),
);
