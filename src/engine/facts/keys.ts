import { groupBy, memoize } from "../collections.js";
import { ancestors, folderOf } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";
import { digestOf } from "./fingerprint.js";
import { NameGraph } from "./name-graph.js";
import type { SuiteReader } from "./reader.js";
import { contentDigest } from "./store.js";

const DOCUMENT = /\.(mdx?|markdown|rst|adoc)$/i;

/**
 * The keys under which the facts about each file of one tree are stored. A key has two parts.
 *
 * Test files, and the support files and folders that a plan creates, differ from one attempt to the next. They are
 * *local*: only in the keys of the files that name them or are in their folder. Everything else is in every key.
 */
export class FactKeys {
  readonly #tests: ReadonlySet<string>;
  readonly #names: NameGraph;
  /** The new support files that apply to a whole folder, by that folder. */
  readonly #perFolder: ReadonlyMap<string, readonly string[]>;
  readonly #common: string;

  /** `start` is the tree that the run began with. */
  constructor(
    private readonly tree: Tree,
    private readonly start: Tree,
    { testPaths, supportFiles, crossFileDigest = "" }: SuiteReader,
  ) {
    this.#tests = new Set(testPaths);
    const support = [...supportFiles.keys()];
    const created = support.filter((path) => !start.has(path) && supportFiles.get(path) !== "all-tests");
    const local = new Set([...testPaths, ...created]);
    const folders = new Set([...local].flatMap(ancestors));
    this.#names = new NameGraph(tree, [...local, ...folders]);
    this.#perFolder = groupBy(
      created.filter((path) => supportFiles.get(path) === "its-folder"),
      folderOf,
    );

    // An alias or a setting can lead to these without their names, so any test may use them.
    const shared = support.filter((path) => !local.has(path) || supportFiles.get(path) === "all-tests");
    const imported = shared.filter((path) => supportFiles.get(path) !== "its-folder");
    const testFolders = new Set(testPaths.map(folderOf));
    const isProse = (path: string) => DOCUMENT.test(path) && !ancestors(path).some((folder) => testFolders.has(folder));
    this.#common = digestOfSet([
      crossFileDigest,
      ...[...tree.keys()].flatMap((path) => (local.has(path) ? [] : isProse(path) ? path : this.#describe(path))),
      ...shared.map((path) => `support ${this.#describe(path)}`),
      // A runner may make a folder's modules importable because it has tests.
      ...imported.map((path) => `${testFolders.has(folderOf(path))} ${this.#describeWithFolders(path)}`),
      ...this.#names.namesReachedFrom(shared).map(this.#digestOfName),
    ]);
  }

  readonly keyOf = memoize((path: string): string => {
    const used = this.#names.namesReachedFrom([path, ...this.#perFolderAround(path)]).map(this.#digestOfName);
    return digestOf(this.#common, this.#describeWithFolders(path), digestOfSet(used));
  });

  /** Of the files that a reader has opened, those whose content no key covers. Production code can import a test file. */
  uncovered(opened: Iterable<string>): string[] {
    const others = [...opened].filter((path) => !this.#tests.has(path));
    return [...others, ...this.#names.namesReachedFrom(others).flatMap(this.#names.pathsNamed)];
  }

  /** An unchanged file needs no digest unless it is a test file: the store checks the ones that were opened. */
  #describe(path: string): string {
    const blob = this.tree.get(path);
    return `${path} ${blob === this.start.get(path) && !this.#tests.has(path) ? blob?.mode : contentDigest(blob)}`;
  }

  #describeWithFolders(path: string): string {
    return [path, ...this.#perFolderAround(path)].map((file) => this.#describe(file)).join("\n");
  }

  #perFolderAround(path: string): string[] {
    return this.tree.has(path) ? ancestors(path).flatMap((folder) => this.#perFolder.get(folder) ?? []) : [];
  }

  readonly #digestOfName = memoize((name: string) =>
    digestOfSet(this.#names.pathsNamed(name).map((path) => this.#describeWithFolders(path))),
  );
}

function digestOfSet(items: readonly string[]): string {
  return digestOf(items.toSorted().join("\0"));
}
