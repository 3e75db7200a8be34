import { compareText } from "../collections.js";

/** By a file's path, then by question. A question about tests has an answer for each, by the test's index. */
export type Answers = Map<string, Map<string, unknown[]>>;

/** An answer is needed about a file that the language has not been shown. */
export class Unknown extends Error {
  constructor(readonly path: string) {
    super(`Too little is remembered of ${path}.`);
  }
}

/** What is known about the files of one project. Every answer is plain data. */
export class Facts {
  /** The files about which something had to be worked out. */
  readonly learnt = new Set<string>();

  constructor(
    readonly answers: Answers,
    /** The files that the language has not been shown. */
    readonly blank: ReadonlySet<string>,
  ) {}

  /** The remembered answer about a file or its nth test, or else a new one. */
  ask<Answer>(path: string, question: string, index: number, workOut: () => Answer): Answer {
    const ofFile = this.answers.get(path) ?? new Map<string, unknown[]>();
    const slots = ofFile.get(question) ?? [];
    if (index in slots) return slots[index] as Answer;
    if (this.blank.has(path)) throw new Unknown(path);
    const answer = workOut();
    slots[index] = answer;
    this.answers.set(path, ofFile.set(question, slots));
    this.learnt.add(path);
    return answer;
  }

  /** Completes a list that has at most one item for each file with the items of the blank files, in order of paths. */
  list<Item extends { readonly path: string }>(question: string, shown: readonly Item[]): Item[] {
    const fresh = shown.flatMap((item) =>
      this.blank.has(item.path) ? [] : this.ask(item.path, question, 0, () => item),
    );
    const remembered = [...this.blank].flatMap((path) => (this.answers.get(path)?.get(question) ?? []) as Item[]);
    return [...fresh, ...remembered].sort((a, b) => compareText(a.path, b.path));
  }
}
