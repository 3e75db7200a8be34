import { hash } from "node:crypto";
import { memoize } from "../collections.js";
import { UserError } from "../errors.js";
import type { Cache } from "../model/cache.js";
import type { Blob, Tree } from "../tree/tree.js";

/** The facts about one file, by kind. A kind has one value for the file, or one for each test. */
export type FactRecord = Map<string, unknown[]>;

interface SavedFacts {
  /** The digest of each file that the records rely on and that their keys do not cover, by path. */
  readonly consulted: ReadonlyMap<string, string>;
  readonly records: ReadonlyMap<string, FactRecord>;
}

/** If no more than this share of the files was analysed, writing the cache takes longer than it saves. */
const WORTH_WRITING = 0.01;

/**
 * Keeps facts by a key that is made of all they depend on. So a retry, a later round and, through a cache, a later run
 * all reuse them in the same way.
 */
export class FactStore {
  /** The files about which a fact had to be worked out. */
  readonly analysed = new Set<string>();
  readonly #saved: SavedFacts;
  readonly #records = new Map<string, FactRecord>();
  readonly #unsaved = new Map<string, FactRecord>();
  readonly #dependencies: (() => Iterable<string>)[] = [];

  /** `tree` is the one that the run starts from. */
  constructor(
    readonly tree: Tree,
    private readonly cache?: Cache,
  ) {
    const saved = cache?.read() as SavedFacts | undefined;
    const holds = saved && [...saved.consulted].every(([path, digest]) => contentDigest(tree.get(path)) === digest);
    this.#saved = holds ? saved : { consulted: new Map(), records: new Map() };
  }

  has(key: string): boolean {
    return this.#records.has(key) || this.#saved.records.has(key);
  }

  readonly recordAt = memoize((key: string): FactRecord => this.#saved.records.get(key) ?? new Map(), this.#records);

  /** A record that lasts for this run alone. */
  readonly temporaryRecordAt = memoize((_key: string): FactRecord => new Map(), this.#unsaved);

  /** A fact that follows from the file's content alone. */
  ofContent<Fact>(kind: string, path: string, blob: Blob | undefined, compute: () => Fact): Fact {
    return factIn(this.recordAt(contentDigest(blob)), kind, 0, () => {
      this.analysed.add(path);
      return compute();
    });
  }

  /**
   * Returns the same tree, but records which files are opened. The cache is dropped when a file that `select` returns
   * for those has changed.
   */
  track(tree: Tree, select = (opened: ReadonlySet<string>): Iterable<string> => opened): Tree {
    if (!this.cache) return tree;
    const tracked = new TrackedTree(tree);
    this.#dependencies.push(() => select(tracked.opened));
    return tracked;
  }

  /** Writes the records that this run has used to the cache. */
  save(): void {
    if (!this.cache || this.analysed.size <= this.#saved.records.size * WORTH_WRITING) return;
    const consulted = new Map(this.#saved.consulted);
    for (const path of this.#dependencies.flatMap((paths) => [...paths()])) {
      if (this.tree.has(path)) consulted.set(path, contentDigest(this.tree.get(path)));
    }
    this.cache.write({ consulted, records: this.#records } satisfies SavedFacts);
  }
}

export function factIn<Fact>(record: FactRecord, kind: string, index: number, compute: () => Fact): Fact {
  const values = record.get(kind) ?? [];
  if (!(index in values)) {
    record.set(kind, values);
    values[index] = compute();
  }
  return values[index] as Fact;
}

export function contentDigest(blob: Blob | undefined): string {
  return blob ? digestOfBlob(blob) : "";
}

const digestOfBlob = memoize((blob: Blob): string => {
  try {
    return `${blob.mode} ${hash("sha1", blob.bytes(), "base64")}`;
  } catch (error) {
    // A language reports a file that cannot be read, if it needs that file.
    if (error instanceof UserError) return `${blob.size} bytes`;
    throw error;
  }
}, new WeakMap());

class TrackedTree extends Map<string, Blob> {
  readonly opened = new Set<string>();

  override get(path: string): Blob | undefined {
    if (this.has(path)) this.opened.add(path);
    return super.get(path);
  }
}
