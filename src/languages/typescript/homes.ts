import { compareText, unique } from "../../engine/collections.js";
import { folderOf, isWithin, nameOf } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { manifestIn, recordOf, scriptsOf } from "./manifest.js";

export type NodeRunner = "vitest" | "jest";

/** A folder from which a runner is started. */
export interface Home {
  readonly root: string;
  readonly runner: NodeRunner;
}

const RUNNERS: readonly NodeRunner[] = ["vitest", "jest"];
const CONFIG = /^(vitest|jest)\.(config|workspace|projects)\.([cm]?[jt]s|json)$/;
const NOT_OURS =
  /(^|\/)(node_modules|_*fixtures?_*|testdata|vendor|third[-_]party|(template|example|sample|playground)s?)(\/|$)/;

/** Whether a package lies among samples or other people's code, which is not ours to sort. */
export function isSample(folder: string): boolean {
  return NOT_OURS.test(folder);
}

/** A package that only depends on a runner is run from the project around it, if there is one. */
export function findHomes(tree: Tree): Home[] {
  const markers = [...tree.keys()].filter((path) => nameOf(path) === "package.json" || CONFIG.test(nameOf(path)));
  const folders = unique(markers.map(folderOf)).filter((folder) => !isSample(folder));
  const homes: Home[] = [];
  for (const root of folders.sort(compareText)) {
    const manifest = manifestIn(tree, root);
    const isNested = homes.some((home) => isWithin(root, home.root));
    if (isNested && !manifest) continue;
    const mentions = (scripts: unknown) => (runner: NodeRunner) =>
      new RegExp(`(^|[\\s/;&|])${runner}(\\.m?js)?(\\s|$)`).test(String(scripts));
    const dependencies = { ...recordOf(manifest?.dependencies), ...recordOf(manifest?.devDependencies) };
    const runner =
      RUNNERS.find(mentions(recordOf(manifest?.scripts).test)) ??
      RUNNERS.find((name) => markers.some((path) => folderOf(path) === root && nameOf(path).startsWith(name))) ??
      (manifest?.jest ? "jest" : undefined) ??
      RUNNERS.find(mentions(scriptsOf(manifest).join(" "))) ??
      (isNested ? undefined : RUNNERS.find((name) => name in dependencies));
    if (runner) homes.push({ root, runner });
  }
  return homes;
}
