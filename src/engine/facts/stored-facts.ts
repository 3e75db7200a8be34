import { memoize } from "../collections.js";
import type { Project } from "../model/language.js";
import type { Tree } from "../tree/tree.js";
import { FactKeys } from "./keys.js";
import type { TestPosition } from "./outline.js";
import type { SuiteReader } from "./reader.js";
import type { FileReaders, TestReaders } from "./reader-types.js";
import { type FactStore, factIn } from "./store.js";

/** Puts the store in front of a language's readers, for one project in one tree. */
export class StoredFacts {
  readonly reader: SuiteReader;
  readonly #project: string;
  readonly #keys: FactKeys;

  constructor(
    private readonly store: FactStore,
    { root, runner }: Pick<Project, "root" | "runner">,
    tree: Tree,
    open: (tree: Tree) => SuiteReader,
  ) {
    this.reader = open(store.track(tree, (opened) => this.#keys.uncovered(opened)));
    this.#project = `${runner} ${root}`;
    this.#keys = new FactKeys(tree, store.tree, this.reader);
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

  #keyOf(path: string): string {
    return `${this.#project} ${this.#keys.keyOf(path)}`;
  }

  #analyse(path: string, read: () => unknown): unknown {
    this.store.analysed.add(path);
    return read();
  }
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
