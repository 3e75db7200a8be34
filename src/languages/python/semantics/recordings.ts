import { hash } from "node:crypto";
import { append, lazy, memoize } from "../../../engine/collections.js";
import { digestOf, type Trait } from "../../../engine/facts/fingerprint.js";
import { ancestors, folderOf, join, nameOf, relative } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import type { Blob, Tree } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { TestSetup } from "../discovery/setup.js";

/** A place in which a plugin looks for a test's files, by the test's path. */
export interface RecordingKind {
  readonly label: string;
  /** The folder, for the test file at this path. */
  folder(path: string): string;
  /** Whether its files are named after single tests, as `TestClass.test_name[case].yaml`. If not, tests share them. */
  readonly perTest?: boolean;
  /** Whether the folder serves all test files beside it, and not just one. */
  readonly shared?: boolean;
  isUsedBy(setup: TestSetup): boolean;
}

const beside = (name: string) => (path: string) => join(folderOf(path), name);
const ownFolderIn = (name: string) => (path: string) => join(folderOf(path), name, nameOf(path).replace(/\.py$/, ""));
const asks = (pattern: RegExp) => (setup: TestSetup) => [...setup.libraryFixtures].some((name) => pattern.test(name));
const records = (setup: TestSetup) => asks(/^vcr/)(setup) || setup.marks.some(({ name }) => name === "vcr");

export const RECORDING_KINDS: readonly RecordingKind[] = [
  { label: "snapshot", folder: ownFolderIn("__snapshots__"), perTest: true, isUsedBy: asks(/snapshot/) },
  { label: "snapshot", folder: ownFolderIn("snapshots"), perTest: true, isUsedBy: asks(/snapshot/) },
  { label: "cassette", folder: ownFolderIn("cassettes"), perTest: true, isUsedBy: records },
  { label: "cassette", folder: beside("cassettes"), perTest: true, shared: true, isUsedBy: records },
  { label: "data file", folder: ownFolderIn(""), isUsedBy: asks(/^((lazy|original)_)?datadir$|_regression$/) },
  { label: "data file", folder: beside("data"), shared: true, isUsedBy: asks(/shared_datadir$/) },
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
  return `${ownFolderIn("__snapshots__")(path)}.ambr`;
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

const contentOf = memoize((blob: Blob) => hash("sha1", blob.bytes(), "base64"), new WeakMap());

/** The snapshots, cassettes and data files that plugins would find for the test. */
export function recordingTraits(tree: Tree, { module: { path }, names }: PythonTest, setup: TestSetup): Trait[] {
  const amber = tree.get(amberPath(path));
  const entries = (amber ? readAmber(amber).entries : []).flatMap(({ name, body }) => {
    const suffix = suffixAfter(names, name);
    return suffix === undefined ? [] : { label: `the snapshot ${code(name)}`, digest: digestOf(suffix, body) };
  });
  const files = RECORDING_KINDS.filter((kind) => kind.isUsedBy(setup)).flatMap((kind) => {
    const folder = kind.folder(path);
    return filesBelow(tree)(folder).flatMap((name) => {
      const key = kind.perTest ? suffixAfter(names, name) : name;
      const file = join(folder, name);
      const blob = tree.get(file);
      if (key === undefined || !blob) return [];
      return { label: `the ${kind.label} ${code(file)}`, digest: digestOf(kind.label, key, contentOf(blob)) };
    });
  });
  return [...entries, ...files];
}
