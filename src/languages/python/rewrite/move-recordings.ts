import { append, compareText, groupBy } from "../../../engine/collections.js";
import { join } from "../../../engine/tree/paths.js";
import { encode, readText } from "../../../engine/tree/text.js";
import type { Blob, Changes, Tree } from "../../../engine/tree/tree.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Analysis } from "../semantics/analysis.js";
import { type Amber, amberPath, filesBelow, RECORDING_KINDS, readAmber, suffixAfter } from "../semantics/recordings.js";

/** A test's new path and names. */
export interface MovedTest {
  readonly test: PythonTest;
  readonly path: string;
  readonly names: readonly string[];
}

type SuccessorFinder = (path: string) => string;

/** The new path of each recording and data file. One that belongs to no test moves with the module's successor. */
export function movedRecordings(analysis: Analysis, tests: readonly MovedTest[], successorOf: SuccessorFinder) {
  const { tree } = analysis.program.files;
  const moved = new Map<string, string>();
  for (const [oldPath, movedTests] of groupBy(tests, ({ test }) => test.module.path)) {
    for (const kind of RECORDING_KINDS) {
      const folder = kind.folder(oldPath);
      if ((kind.shared && !kind.perTest) || filesBelow(tree)(folder).length === 0) continue;
      const users = movedTests.filter(({ test }) => kind.isUsedBy(analysis.setupOf(test)));
      if (!users[0]) continue;
      for (const name of filesBelow(tree)(folder)) {
        const owner = kind.perTest ? renamed(users, name) : { path: users[0].path, name };
        const to = join(kind.folder(owner?.path ?? successorOf(oldPath)), owner?.name ?? name);
        if (to !== join(folder, name) && (owner || !kind.shared) && !tree.has(to)) moved.set(join(folder, name), to);
      }
    }
  }
  return moved;
}

/** The new Amber snapshot files. Each entry follows its test, and entries are sorted as syrupy sorts them. */
export function movedAmber(tree: Tree, tests: readonly MovedTest[], successorOf: SuccessorFinder): Changes {
  const files = new Map<string, (Amber["entries"][number] & { from: Blob; isRenamed: boolean })[]>();
  const changes = new Map<string, Blob | null>();
  for (const [oldPath, movedTests] of groupBy(tests, ({ test }) => test.module.path)) {
    const from = tree.get(amberPath(oldPath));
    if (!from) continue;
    changes.set(amberPath(oldPath), null);
    for (const entry of readAmber(from).entries) {
      const { path, name } = renamed(movedTests, entry.name) ?? { path: successorOf(oldPath), name: entry.name };
      append(files, amberPath(path), { name, body: entry.body, from, isRenamed: name !== entry.name });
    }
  }
  for (const [path, entries] of files) {
    const from = entries[0]?.from;
    if (!from) continue;
    const { head, entries: old } = readAmber(from);
    const isIntact = entries.length === old.length && entries.every((one) => one.from === from && !one.isRenamed);
    const text = entries.sort((a, b) => compareText(a.name, b.name)).map(({ name, body }) => `# name: ${name}${body}`);
    changes.set(path, isIntact ? from : encode(head + text.join(""), readText(from).format));
  }
  return changes;
}

function renamed(movedTests: readonly MovedTest[], recording: string): { path: string; name: string } | undefined {
  for (const { test, path, names } of movedTests) {
    const suffix = suffixAfter(test.names, recording);
    if (suffix !== undefined) return { path, name: names.join(".") + suffix };
  }
  return undefined;
}
