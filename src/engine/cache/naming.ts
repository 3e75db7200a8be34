import { append, groupBy, memoize } from "../collections.js";
import { nameOf } from "../tree/paths.js";

/**
 * Which files name which test files. To import a module, patch it or load it as a plugin, code has to spell its name.
 * So this errs only towards a dependency too many, and it needs no parser.
 */
export interface Naming {
  /** These files and the test files that they name, directly or through others. */
  withNamed(paths: readonly string[]): Set<string>;
  /** These test files and the ones that name them, directly or through others. */
  withNamers(paths: readonly string[]): Set<string>;
}

const WORD = /[\w\u0080-\uffff]+/g;

export function namingAmong(testFiles: readonly string[], textAt: (path: string) => string): Naming {
  const byName = groupBy(testFiles, bareName);
  const byFirstWord = groupBy(byName.keys(), (name) => name.match(WORD)?.[0]);
  const namesIn = memoize((path: string) => {
    const text = textAt(path);
    const candidates = new Set(text.match(WORD)?.filter((word) => byFirstWord.has(word)));
    return [...candidates].flatMap((word) => byFirstWord.get(word) ?? []).filter((name) => text.includes(name));
  });
  return {
    withNamed: (paths) => closure(paths, namesIn, byName),
    withNamers(paths) {
      const namers = new Map<string, string[]>();
      for (const path of testFiles) for (const name of namesIn(path)) append(namers, name, path);
      return closure(paths, (path) => [bareName(path)], namers);
    },
  };
}

function bareName(path: string): string {
  return nameOf(path).replace(/(?<=.)\.[^.]*$/, "");
}

/** It goes from files to names and back, and follows each name once, since hundreds of files can have the same. */
function closure(
  start: readonly string[],
  namesOf: (path: string) => readonly string[],
  filesByName: ReadonlyMap<string, readonly string[]>,
): Set<string> {
  const paths = new Set(start);
  const followed = new Set<string>();
  for (const path of paths) {
    for (const name of namesOf(path)) {
      if (!followed.has(name)) for (const next of filesByName.get(name) ?? []) paths.add(next);
      followed.add(name);
    }
  }
  return paths;
}
