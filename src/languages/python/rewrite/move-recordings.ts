import { append, compareText } from "../../../engine/collections.js";
import { join } from "../../../engine/tree/paths.js";
import { encode, readText } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { type Amber, amberPath, filesBelow, readAmber, STORES, suffixAfter } from "../semantics/recordings.js";

/** A test's new path and names. */
export interface MovedTest {
  readonly test: PythonTest;
  readonly path: string;
  readonly names: readonly string[];
}

/** The tests of one old file, and the path of the file that replaces it. */
export interface MovedModule {
  readonly module: Module;
  readonly successor: string;
  readonly movedTests: readonly MovedTest[];
}

/** The new path of each recording and data file. One that belongs to no test moves with the module's successor. */
export function movedRecordings(analysis: Analysis, movedModules: readonly MovedModule[]): Map<string, string> {
  const { tree } = analysis.program.files;
  const moved = new Map<string, string>();
  for (const { module, successor, movedTests } of movedModules) {
    for (const store of STORES) {
      const folder = store.folder(module.path);
      if ((store.shared && !store.perTest) || filesBelow(tree)(folder).length === 0) continue;
      const users = movedTests.filter(({ test }) => store.isUsedBy(analysis.setupOf(test)));
      if (users.length === 0) continue;
      for (const name of filesBelow(tree)(folder)) {
        const owner = store.perTest ? renamed(users, name) : { path: users[0]?.path ?? successor, name };
        const to = owner ? join(store.folder(owner.path), owner.name) : join(store.folder(successor), name);
        if (to !== join(folder, name) && (owner || !store.shared) && !tree.has(to)) moved.set(join(folder, name), to);
      }
    }
  }
  return moved;
}

/** The new Amber snapshot files. Each entry follows its test, and entries are sorted as syrupy sorts them. */
export function movedAmber({ program }: Analysis, movedModules: readonly MovedModule[]): Map<string, Blob | null> {
  const { tree } = program.files;
  const files = new Map<string, (Amber["entries"][number] & { from: Blob; isRenamed: boolean })[]>();
  const changes = new Map<string, Blob | null>();
  for (const { module, successor, movedTests } of movedModules) {
    const from = tree.get(amberPath(module.path));
    if (!from) continue;
    changes.set(amberPath(module.path), null);
    for (const entry of readAmber(from).entries) {
      const { path, name } = renamed(movedTests, entry.name) ?? { path: successor, name: entry.name };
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

function renamed(movedTests: readonly MovedTest[], recording: string): { path: string; name: string } | undefined {
  for (const { test, path, names } of movedTests) {
    const suffix = suffixAfter(test.names, recording);
    if (suffix !== undefined) return { path, name: names.join(".") + suffix };
  }
  return undefined;
}
