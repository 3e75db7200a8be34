import { memoize } from "../../../engine/collections.js";
import { folderOf, nameOf, segments } from "../../../engine/tree/paths.js";
import type { Tree } from "../../../engine/tree/tree.js";
import type { ModuleNode } from "../resolve/program.js";
import { stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import { mentionsIn } from "./mentions.js";
import { filesBelow } from "./recordings.js";

const wordsIn = memoize(
  (node: Node) => mentionsIn(node).strings.flatMap((string) => stringValue(string)?.split(/[/\\\s"']/) ?? []),
  new WeakMap(),
);

/**
 * A library that gets a module's name, as in `Flask(__name__)`, can open files in that module's folder. This finds the
 * files that the code may ask for: those that a string names, and those named like the module. Their paths are relative
 * to the module's folder.
 */
export function resourceFinder(tree: Tree): (module: string, parts: readonly ModuleNode[]) => string[] {
  const resourcesIn = memoize((folder: string) => filesBelow(tree)(folder).filter((path) => !/\.pyc?$/.test(path)));
  const stemOf = (name: string) => name.replace(/(?<=.)\.\w+$/, "");
  return (module, parts) => {
    const resources = resourcesIn(folderOf(module));
    const words = new Set(resources.length > 0 ? parts.flatMap(({ node }) => wordsIn(node)) : []);
    const isNamed = (path: string) =>
      words.has(nameOf(path)) || stemOf(segments(path)[0] ?? "") === stemOf(nameOf(module));
    return resources.filter(isNamed);
  };
}
