import { groupBy, memoize } from "../collections.js";
import { nameOf } from "../tree/paths.js";
import { textAt } from "../tree/text.js";
import type { Tree } from "../tree/tree.js";

const WORD = /[\w\u0080-\uffff]+/g;

/**
 * Which files mention which of some given files and folders. To import a module, patch it or open it, code has to spell
 * its name. So this may find a dependency too many but none too few, and it needs no parser.
 */
export class NameGraph {
  readonly #byName: ReadonlyMap<string, readonly string[]>;
  readonly #byFirstWord: ReadonlyMap<string | undefined, readonly string[]>;

  constructor(
    private readonly tree: Tree,
    paths: Iterable<string>,
  ) {
    this.#byName = groupBy(paths, (path) => nameOf(path).replace(/(?<=.)\.[^.]*$/, ""));
    this.#byFirstWord = groupBy(this.#byName.keys(), (name) => name.match(WORD)?.[0]);
  }

  /** The names that these files spell, directly or through the files with those names. */
  namesReachedFrom(paths: readonly string[]): string[] {
    // It follows names and not paths, since hundreds of files can have the same name.
    const names = new Set(paths.flatMap(this.#namesIn));
    for (const name of names) for (const next of this.#namesBehind(name)) names.add(next);
    return [...names];
  }

  readonly pathsNamed = (name: string): readonly string[] => this.#byName.get(name) ?? [];

  readonly #namesIn = memoize((path: string): string[] => {
    const text = textAt(this.tree, path);
    const words = new Set(text.match(WORD)?.filter((word) => this.#byFirstWord.has(word)));
    return [...words].flatMap((word) => this.#byFirstWord.get(word) ?? []).filter((name) => text.includes(name));
  });

  readonly #namesBehind = memoize((name: string) => new Set(this.pathsNamed(name).flatMap(this.#namesIn)));
}
