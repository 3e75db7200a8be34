import { memoize } from "../../engine/collections.js";
import { recordOf, tryParse } from "../../engine/parsers.js";
import { ancestors, join } from "../../engine/tree/paths.js";
import { readText } from "../../engine/tree/text.js";
import type { Blob, Tree } from "../../engine/tree/tree.js";

/** A package.json. Its fields may have any type. */
export type Manifest = Readonly<Record<string, unknown>>;

/** The package.json in this folder. One that is not valid JSON counts as empty. */
export function manifestIn(tree: Tree, folder: string): Manifest | undefined {
  const blob = tree.get(join(folder, "package.json"));
  return blob && parseManifest(blob);
}

/** The folder of the package that contains the file. */
export function packageOf(tree: Tree, path: string): string {
  return ancestors(path).find((folder) => tree.has(folder ? `${folder}/package.json` : "package.json")) ?? "";
}

export function scriptsOf(manifest: Manifest | undefined): string[] {
  return Object.values(recordOf(manifest?.scripts)).filter((script) => typeof script === "string");
}

const parseManifest = memoize((blob: Blob) => recordOf(tryParse(() => JSON.parse(readText(blob).text))), new WeakMap());
