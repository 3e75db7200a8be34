import { append, compareText } from "../../../engine/collections.js";
import { join } from "../../../engine/tree/paths.js";
import { encode, readText } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { type Amber, amberPath, filesBelow, readAmber, STORES, suffixAfter } from "../semantics/recordings.js";

/** Where a test goes, and under which names. */
export interface Arrival {
  readonly test: PythonTest;
  readonly path: string;
  readonly names: readonly string[];
}

/** The tests of one old file, and where that file's place is taken. */
export interface Departure {
  readonly module: Module;
  readonly heir: string;
  readonly arrivals: readonly Arrival[];
}

/** The new path of each recording and data file. One that belongs to no test goes with the heir. */
export function movedRecordings({ program, setupOf }: Analysis, departures: readonly Departure[]): Map<string, string> {
  const { tree } = program.files;
  const moved = new Map<string, string>();
  for (const { module, heir, arrivals } of departures) {
    for (const store of STORES) {
      const folder = store.folder(module.path);
      if ((store.shared && !store.perTest) || filesBelow(tree)(folder).length === 0) continue;
      const users = arrivals.filter(({ test }) => store.isUsedBy(setupOf(test)));
      if (users.length === 0) continue;
      for (const name of filesBelow(tree)(folder)) {
        const owner = store.perTest ? renamed(users, name) : { path: users[0]?.path ?? heir, name };
        const to = owner ? join(store.folder(owner.path), owner.name) : join(store.folder(heir), name);
        if (to !== join(folder, name) && (owner || !store.shared) && !tree.has(to)) moved.set(join(folder, name), to);
      }
    }
  }
  return moved;
}

/** The Amber files, with each entry beside its test's new file, in the order in which syrupy writes them. */
export function movedAmber({ program }: Analysis, departures: readonly Departure[]): Map<string, Blob | null> {
  const { tree } = program.files;
  const files = new Map<string, (Amber["entries"][number] & { from: Blob; isRenamed: boolean })[]>();
  const changes = new Map<string, Blob | null>();
  for (const { module, heir, arrivals } of departures) {
    const from = tree.get(amberPath(module.path));
    if (!from) continue;
    changes.set(amberPath(module.path), null);
    for (const entry of readAmber(from).entries) {
      const { path, name } = renamed(arrivals, entry.name) ?? { path: heir, name: entry.name };
      append(files, amberPath(path), { name, body: entry.body, from, isRenamed: name !== entry.name });
    }
  }
  for (const [path, entries] of files) {
    const from = entries[0]?.from;
    if (!from) continue;
    const isIntact =
      entries.length === readAmber(from).entries.length &&
      entries.every((entry) => entry.from === from && !entry.isRenamed);
    const text = entries.sort((a, b) => compareText(a.name, b.name)).map(({ name, body }) => `# name: ${name}${body}`);
    changes.set(path, isIntact ? from : encode(readAmber(from).head + text.join(""), readText(from).format));
  }
  return changes;
}

function renamed(arrivals: readonly Arrival[], recording: string): { path: string; name: string } | undefined {
  for (const { test, path, names } of arrivals) {
    const suffix = suffixAfter(test.names, recording);
    if (suffix !== undefined) return { path, name: names.join(".") + suffix };
  }
  return undefined;
}
