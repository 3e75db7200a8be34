import { append, lazy, memoize } from "../../../engine/collections.js";
import { ancestors, folderOf, join, nameOf, relative } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import type { Blob, Tree } from "../../../engine/tree/tree.js";
import type { Setup } from "../discovery/setup.js";

/** A place in which a plugin looks for a test's files, by the test's path. */
export interface Store {
  readonly label: string;
  /** The folder, for the test file at this path. */
  folder(path: string): string;
  /** Whether its files are named after single tests, as `TestClass.test_name[case].yaml`. If not, tests share them. */
  readonly perTest: boolean;
  /** Whether the folder serves all test files beside it, and not just one. */
  readonly shared?: boolean;
  isUsedBy(setup: Setup): boolean;
}

const stem = (path: string) => nameOf(path).replace(/\.py$/, "");
const beside = (name: string) => (path: string) => join(folderOf(path), name, stem(path));
const asks = (pattern: RegExp) => (setup: Setup) => {
  for (const name of setup.foreign) if (pattern.test(name)) return true;
  return false;
};
const asksForRecorder = asks(/^vcr/);
const records = (setup: Setup) => asksForRecorder(setup) || setup.marks.some(({ name }) => name === "vcr");

export const STORES: readonly Store[] = [
  { label: "snapshot", folder: beside("__snapshots__"), perTest: true, isUsedBy: asks(/snapshot/) },
  { label: "snapshot", folder: beside("snapshots"), perTest: true, isUsedBy: asks(/snapshot/) },
  { label: "cassette", folder: beside("cassettes"), perTest: true, isUsedBy: records },
  {
    label: "cassette",
    folder: (path) => join(folderOf(path), "cassettes"),
    perTest: true,
    shared: true,
    isUsedBy: records,
  },
  {
    label: "data file",
    folder: beside(""),
    perTest: false,
    isUsedBy: asks(/^((lazy|original)_)?datadir$|_regression$/),
  },
  {
    label: "data file",
    folder: (path) => join(folderOf(path), "data"),
    perTest: false,
    shared: true,
    isUsedBy: asks(/shared_datadir$/),
  },
];

/** The files below each folder, as paths from that folder. */
export const filesBelow: (tree: Tree) => (folder: string) => readonly string[] = memoize((tree: Tree) => {
  const index = lazy(() => {
    const folders = new Map<string, string[]>();
    for (const path of tree.keys()) for (const folder of ancestors(path)) append(folders, folder, path);
    return folders;
  });
  return memoize((folder: string) => (index().get(folder) ?? []).map((path) => relative(folder, path)).sort());
}, new WeakMap());

/** What follows the test's name in the name of a recording, if the recording is that test's. */
export function suffixAfter(names: readonly string[], recording: string): string | undefined {
  const name = names.join(".");
  const suffix = recording.slice(name.length);
  return recording.startsWith(name) && /^($|[.[/])/.test(suffix) ? suffix : undefined;
}

/** syrupy keeps most snapshots of a test file in one Amber file. */
export function amberPath(path: string): string {
  return `${beside("__snapshots__")(path)}.ambr`;
}

export interface Amber {
  readonly head: string;
  readonly entries: readonly { readonly name: string; readonly body: string }[];
}

/** Data lines are indented, so a line that starts with `# name:` always starts an entry. */
export const readAmber: (blob: Blob) => Amber = memoize((blob: Blob) => {
  const [head = "", ...entries] = readText(blob).text.split(/^# name: /m);
  const split = (entry: string) => ({
    name: entry.slice(0, entry.indexOf("\n")),
    body: `${entry.slice(entry.indexOf("\n")).trimEnd()}\n`,
  });
  return { head, entries: entries.map(split) };
}, new WeakMap());
