import { groupBy, memoize } from "../collections.js";
import { nameOf } from "../tree/paths.js";
import { textAt } from "../tree/text.js";
import type { Tree } from "../tree/tree.js";

const WORD = /[\w\u0080-\uffff]+/g;

/**
 * Gives the test files that some files name, directly or through other test files. To import a module, patch it or
 * open it, code has to spell its name. So this may find a dependency too many but none too few, and needs no parser.
 */
export function namedTestFinder(tree: Tree, testPaths: readonly string[]): (paths: Iterable<string>) => Set<string> {
  const byName = groupBy(testPaths, bareName);
  const byFirstWord = groupBy(byName.keys(), (name) => name.match(WORD)?.[0]);
  const namesIn = memoize((path: string) => {
    const text = textAt(tree, path);
    const words = new Set(text.match(WORD)?.filter((word) => byFirstWord.has(word)));
    return [...words].flatMap((word) => byFirstWord.get(word) ?? []).filter((name) => text.includes(name));
  });
  return (paths) => {
    // Each name is followed once, since hundreds of files can have the same.
    const names = new Set([...paths].flatMap(namesIn));
    const named = new Set<string>();
    for (const name of names) {
      for (const path of byName.get(name) ?? []) {
        named.add(path);
        for (const next of namesIn(path)) names.add(next);
      }
    }
    return named;
  };
}

function bareName(path: string): string {
  return nameOf(path).replace(/(?<=.)\.[^.]*$/, "");
}
