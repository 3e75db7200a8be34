import { memoize } from "../collections.js";
import type { Project } from "../model/language.js";
import { folderOf } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";
import { digestOf } from "./fingerprint.js";
import { namedTestFinder } from "./named-files.js";
import type { TestPosition } from "./outline.js";
import type { FileReaders, SuiteReader, TestReaders } from "./reader.js";
import { contentDigest, type FactStore, factIn } from "./store.js";

/** Puts the store in front of a language's readers, for one project in one tree. */
export class StoredFacts {
  readonly reader: SuiteReader;
  readonly #project: string;
  readonly #keyOf: (path: string) => string;

  constructor(
    private readonly store: FactStore,
    { root, runner }: Pick<Project, "root" | "runner">,
    tree: Tree,
    open: (tree: Tree) => SuiteReader,
  ) {
    // Keys cover the test files, except one that production code imports.
    const tracked = store.track(tree, (opened) => {
      const others = [...opened].filter((path) => !testPaths.has(path));
      return [...others, ...namedBy(others)];
    });
    this.reader = open(tracked);
    this.#project = `${runner} ${root}`;
    const { supportPaths, crossFileDigest = "" } = this.reader;
    const testPaths = new Set(this.reader.testPaths);
    const namedBy = namedTestFinder(tree, this.reader.testPaths);

    const withContent = (path: string) => `${path} ${contentDigest(tree.get(path))}`;
    const sharedTests = new Set([...supportPaths.filter((path) => testPaths.has(path)), ...namedBy(supportPaths)]);
    // The store has checked the content of the files that this run has not changed.
    const otherFiles = [...tree].flatMap(([path, blob]) => {
      if (testPaths.has(path)) return [];
      return blob === store.tree.get(path) ? `${path} ${blob.mode}` : withContent(path);
    });
    const surroundings = digestOf(
      this.#project,
      crossFileDigest,
      ...[otherFiles, supportPaths, [...sharedTests].map(withContent), [...testPaths].map(folderOf)].map(digestOfSet),
    );
    this.#keyOf = memoize((path) =>
      digestOf(surroundings, withContent(path), digestOfSet([...namedBy([path])].map(withContent))),
    );
  }

  isKnown(path: string): boolean {
    return this.store.has(this.#keyOf(path));
  }

  perFile<Facts>(readers: FileReaders<Facts>): FileReaders<Facts> {
    return wrapEach(readers, (kind, read, path: string) =>
      factIn(this.#recordOf(path), kind, 0, () => this.#analyse(path, read)),
    );
  }

  perTest<Facts>(readers: TestReaders<Facts>): TestReaders<Facts> {
    return wrapEach(readers, (kind, read, { path, index }: TestPosition) =>
      factIn(this.#recordOf(path), kind, index, () => this.#analyse(path, read)),
    );
  }

  /** For facts that follow from the code alone, so that a file which only moves is not analysed again. */
  perTestAnywhere<Facts>(readers: TestReaders<Facts>): TestReaders<Facts> {
    const { codeDigest } = this.reader;
    if (!codeDigest) return this.perTest(readers);
    const recordOf = memoize((path: string) => this.store.temporaryRecordAt(`${this.#project} ${codeDigest(path)}`));
    return this.perTest<Facts>(
      wrapEach(readers, (kind, read, { path, index }: TestPosition) => factIn(recordOf(path), kind, index, read)),
    );
  }

  readonly #recordOf = memoize((path: string) => this.store.recordAt(this.#keyOf(path)));

  #analyse(path: string, read: () => unknown): unknown {
    this.store.analysed.add(path);
    return read();
  }
}

function digestOfSet(items: readonly string[]): string {
  return digestOf([...new Set(items)].sort().join("\0"));
}

function wrapEach<Readers extends object, Subject>(
  readers: Readers,
  wrapper: (kind: string, read: () => unknown, subject: Subject) => unknown,
): Readers {
  const entries = Object.entries(readers).map(([kind, reader]) => [
    kind,
    (subject: Subject) => wrapper(kind, () => reader(subject), subject),
  ]);
  return Object.fromEntries(entries);
}
