import { memoize } from "../../engine/collections.js";
import { ancestors } from "../../engine/tree/paths.js";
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

export const foldersOf: (tree: Tree) => ReadonlySet<string> = memoize(
  (tree: Tree) => new Set([...tree.keys()].flatMap(ancestors)),
  new WeakMap(),
);
