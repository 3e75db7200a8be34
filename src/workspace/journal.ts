import { hash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { UserError } from "../engine/errors.js";
import { ancestors } from "../engine/tree/paths.js";
import { entryAt } from "./disk.js";
import { contentOf } from "./disk-blob.js";
import { LIMITS } from "./limits.js";

/** In the project's root, so that it is on the same file system. Exists only during an apply, or after a killed one. */
export const JOURNAL_FOLDER = ".fix-tests-journal";

const VERSION = 1;

/**
 * One atomic rename between the project and the step's slot (a path in the journal folder). The slot shows whether the
 * step was done: `remove` fills it, and `add` empties it.
 */
export interface JournalStep {
  readonly action: "remove" | "add";
  readonly path: string;
  /** The hash of an added file. Shows whether the user has edited it since. */
  readonly digest?: string | undefined;
}

const slotsIn = (root: string) => join(root, JOURNAL_FOLDER, "slots");
const stepsIn = (root: string) => join(root, JOURNAL_FOLDER, "steps.json");

export function slotOf(root: string, index: number): string {
  return join(slotsIn(root), String(index));
}

export function openJournal(root: string): void {
  mkdirSync(slotsIn(root));
}

/** From now until `closeJournal`, the next run undoes any steps that were done. */
export function recordSteps(root: string, steps: readonly JournalStep[]): void {
  const draft = join(slotsIn(root), "draft");
  writeFileSync(draft, JSON.stringify({ version: VERSION, steps }), { flush: true });
  renameSync(draft, stepsIn(root));
}

/** Makes the current state final. */
export function closeJournal(root: string): void {
  rmSync(stepsIn(root), { force: true });
  rmSync(slotsIn(root), { recursive: true, force: true });
}

/**
 * Undoes the recorded steps in reverse order. It is safe to kill this and run it again. Files that the user has changed
 * since are kept. Returns a message for each of those, or undefined if there was nothing to undo.
 */
export function rollBack(root: string): string[] | undefined {
  const steps = recordedSteps(root);
  const notes = steps && [...steps.entries()].reverse().flatMap(([index, step]) => undo(root, step, index) ?? []);
  closeJournal(root);
  return notes;
}

function undo(root: string, { action, path, digest }: JournalStep, index: number): string | undefined {
  const [file, slot] = [join(root, path), slotOf(root, index)];
  const wasMade = (entryAt(slot) !== undefined) === (action === "remove");
  if (!wasMade) return undefined;
  assertInside(root, path);
  const present = entryAt(file);

  if (action === "add") {
    if (!present) return undefined;
    if (present.isDirectory() ? isEmptyFolder(file) : digestAt(file) === digest) renameSync(file, slot);
    else if (!present.isDirectory()) return `\`${path}\` was edited after the apply, so it was kept.`;
  } else if (!present) {
    mkdirSync(dirname(file), { recursive: true });
    renameSync(slot, file);
  } else if (digestAt(file) !== digestAt(slot)) {
    let aside = `${path}.orig`;
    while (entryAt(join(root, aside))) aside += ".orig";
    renameSync(slot, join(root, aside));
    return `The old \`${path}\` is now \`${aside}\`, because another file has its path.`;
  }
  return undefined;
}

function recordedSteps(root: string): JournalStep[] | undefined {
  if (!entryAt(stepsIn(root))) return undefined;
  try {
    const { version, steps } = JSON.parse(readFileSync(stepsIn(root), "utf8"));
    const isStep = (step: JournalStep) => ["add", "remove"].includes(step.action) && typeof step.path === "string";
    if (version === VERSION && steps.every(isStep) && entryAt(slotsIn(root))?.isDirectory()) return steps;
  } catch {
    // Invalid JSON gets the same error as an unknown format.
  }
  throw new UserError(
    `\`${JOURNAL_FOLDER}\` is damaged or comes from another release of fix-tests. ` +
      "It may contain files from an interrupted apply: copy out what you need, then remove it.",
  );
}

/** Undefined for a folder. */
export function digestAt(file: string): string | undefined {
  const stats = entryAt(file);
  if (!stats || stats.isDirectory()) return undefined;
  return stats.size > LIMITS.dataBytes ? `${stats.size} bytes` : hash("sha1", contentOf(file, stats));
}

/** Files that tools create automatically. A folder that has only these counts as empty. */
export const GENERATED_NAMES: readonly string[] = ["__pycache__", ".DS_Store"];

export function isEmptyFolder(folder: string): boolean {
  return readdirSync(folder).every((name) => GENERATED_NAMES.includes(name));
}

/** Throws if a path points outside the project's own files, directly or through a symlink. */
export function assertInside(root: string, path: string): void {
  const isReserved = (name: string) => ["", ".", "..", ".git", JOURNAL_FOLDER].includes(name.toLowerCase());
  if (path.split(/[/\\]/).some(isReserved)) throw new UserError(`\`${path}\` is not a path in the project.`);
  const link = ancestors(path).find((folder) => folder !== "" && entryAt(join(root, folder))?.isSymbolicLink());
  if (link) throw new UserError(`\`${link}\` is a symlink, and fix-tests does not write through symlinks.`);
}
