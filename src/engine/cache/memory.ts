import { hash } from "node:crypto";
import { memoize, unique } from "../collections.js";
import { UserError } from "../errors.js";
import { digestOf } from "../facts/fingerprint.js";
import type { Project } from "../model/language.js";
import { readText } from "../tree/text.js";
import type { Blob, Tree } from "../tree/tree.js";
import type { Answers } from "./facts.js";
import { namingAmong } from "./naming.js";

/** What a run leaves for the next. */
export interface Memory {
  /** What the languages have read besides test files: settings, production code, helpers. */
  readonly read: readonly string[];
  /** The digest of all on which any answer may depend: the tree's paths, `read`, and the shared test files. */
  readonly basis: string;
  /** The digest of each test file. Answers about one hold while it is the same, and so are the ones that it names. */
  readonly digests: ReadonlyMap<string, string>;
  /** For each project, in order. */
  readonly answers: readonly Answers[];
}

/** As much of a memory as holds for the present tree. */
export interface Past extends Pick<Memory, "read" | "answers"> {
  readonly testFiles: readonly string[];
  /** The test files about which nothing is known any more. */
  readonly stale: readonly string[];
  /** Whether a change to this file would have been noticed. */
  knows(path: string): boolean;
  /** The test files that a language can do without, when it is asked about the wanted ones. */
  dispensable(wanted: readonly string[]): ReadonlySet<string>;
}

export function recall(memory: Memory | undefined, tree: Tree, projects: readonly Project[]): Past {
  const testFiles = [...(memory?.digests.keys() ?? [])];
  const present = memory && survey(tree, projects, testFiles, memory.read);
  if (!memory || present?.basis !== memory.basis) {
    return {
      read: [],
      answers: projects.map(() => new Map()),
      testFiles: [],
      stale: [],
      knows: () => false,
      dispensable: () => new Set(),
    };
  }
  const { naming, shared } = present;
  const changed = testFiles.filter((path) => contentOf(tree, path).digest !== memory.digests.get(path));
  const stale = [...naming.withNamers(changed)];
  for (const answers of memory.answers) for (const path of stale) answers.delete(path);
  const dispensable = (wanted: readonly string[]) => {
    const needed = naming.withNamed([...shared, ...wanted]);
    return new Set(testFiles.filter((path) => !needed.has(path)));
  };
  const known = new Set([...memory.read, ...testFiles]);
  return {
    read: memory.read,
    answers: memory.answers,
    testFiles,
    stale,
    knows: (path) => known.has(path),
    dispensable,
  };
}

export function memoryOf(
  tree: Tree,
  projects: readonly Project[],
  testFiles: readonly string[],
  allRead: ReadonlySet<string>,
  answers: readonly Answers[],
): { readonly memory: Memory; readonly shared: ReadonlySet<string> } {
  const digests = new Map(testFiles.map((path) => [path, contentOf(tree, path).digest]));
  const read = [...allRead].filter((path) => !digests.has(path));
  const { basis, shared } = survey(tree, projects, unique(testFiles), read);
  return { memory: { read, basis, digests, answers }, shared };
}

/** A test file is shared if any test may depend on it: a helper or a setting names it, or it acts on the whole run. */
function survey(tree: Tree, projects: readonly Project[], testFiles: readonly string[], read: readonly string[]) {
  const textAt = (path: string) => contentOf(tree, path).text;
  const naming = namingAmong(testFiles, textAt);
  const farReaching = testFiles.filter((path) => projects.some((project) => project.actsOnAll?.(textAt(path))));
  const common = naming.withNamed([...read, ...farReaching]);
  const basis = digestOf(
    [...tree].map(([path, { mode }]) => `${mode} ${path}`).join("\0"),
    [...common]
      .sort()
      .map((path) => `${contentOf(tree, path).digest} ${path}`)
      .join("\0"),
  );
  return { naming, basis, shared: new Set(testFiles.filter((path) => common.has(path))) };
}

const NO_CONTENT = { digest: "", text: "" };

function contentOf(tree: Tree, path: string): typeof NO_CONTENT {
  const blob = tree.get(path);
  return blob ? contentIn(blob) : NO_CONTENT;
}

const contentIn = memoize((blob: Blob) => {
  try {
    return { digest: hash("sha1", blob.bytes(), "base64"), text: readText(blob).text };
  } catch (error) {
    // What cannot be read is for a language to complain of, if it needs it.
    if (error instanceof UserError) return { digest: `${blob.size} bytes`, text: "" };
    throw error;
  }
}, new WeakMap());
