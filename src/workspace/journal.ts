import { hash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { UserError } from "../engine/errors.js";
import { ancestors } from "../engine/tree/paths.js";
import { entryAt } from "./disk.js";
import { contentOf } from "./disk-blob.js";
import { LIMITS } from "./limits.js";

/** In the project's root, so that a rename reaches it. It is there only during an apply, or after a killed one. */
export const JOURNAL_FOLDER = ".fix-tests-journal";

const VERSION = 1;

/**
 * One atomic rename between the project and the step's own slot in the journal. So the slot alone tells whether the
 * step was made: `remove` fills it, and `add` empties it.
 */
export interface Step {
  readonly action: "remove" | "add";
  readonly path: string;
  /** Of a file that is added. It tells our file from one that a person has edited since. */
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

/** From here until `closeJournal`, the next run undoes whichever steps were made. */
export function recordSteps(root: string, steps: readonly Step[]): void {
  const draft = join(slotsIn(root), "draft");
  writeFileSync(draft, JSON.stringify({ version: VERSION, steps }), { flush: true });
  renameSync(draft, stepsIn(root));
}

/** Makes the present state final. */
export function closeJournal(root: string): void {
  rmSync(stepsIn(root), { force: true });
  rmSync(slotsIn(root), { recursive: true, force: true });
}

/**
 * Undoes the recorded steps, last first, and can itself be killed and run again. A file that a person has changed
 * since is never touched. Returns a sentence for each such file, or undefined if there was nothing to undo.
 */
export function rollBack(root: string): string[] | undefined {
  const steps = recordedSteps(root);
  const notes = steps && [...steps.entries()].reverse().flatMap(([index, step]) => undo(root, step, index) ?? []);
  closeJournal(root);
  return notes;
}

function undo(root: string, { action, path, digest }: Step, index: number): string | undefined {
  const [file, slot] = [join(root, path), slotOf(root, index)];
  const wasMade = (entryAt(slot) !== undefined) === (action === "remove");
  if (!wasMade) return undefined;
  assertInside(root, path);
  const present = entryAt(file);

  if (action === "add") {
    if (!present) return undefined;
    if (present.isDirectory() ? holdsNothing(file) : digestAt(file) === digest) renameSync(file, slot);
    else if (!present.isDirectory()) return `\`${path}\` was edited since, and stays.`;
  } else if (!present) {
    mkdirSync(dirname(file), { recursive: true });
    renameSync(slot, file);
  } else if (digestAt(file) !== digestAt(slot)) {
    let aside = `${path}.orig`;
    while (entryAt(join(root, aside))) aside += ".orig";
    renameSync(slot, join(root, aside));
    return `The old \`${path}\` is now \`${aside}\`, since its place is taken.`;
  }
  return undefined;
}

function recordedSteps(root: string): Step[] | undefined {
  if (!entryAt(stepsIn(root))) return undefined;
  try {
    const { version, steps } = JSON.parse(readFileSync(stepsIn(root), "utf8"));
    const isStep = (step: Step) => ["add", "remove"].includes(step.action) && typeof step.path === "string";
    if (version === VERSION && steps.every(isStep) && entryAt(slotsIn(root))?.isDirectory()) return steps;
  } catch {
    // Damaged text gets the same answer as an unknown format.
  }
  throw new UserError(
    `\`${JOURNAL_FOLDER}\` is damaged or comes from another release of fix-tests. ` +
      "It may hold files of an interrupted apply: take out what you need, then remove it.",
  );
}

/** Undefined for a folder. */
export function digestAt(file: string): string | undefined {
  const stats = entryAt(file);
  if (!stats || stats.isDirectory()) return undefined;
  return stats.size > LIMITS.dataBytes ? `${stats.size} bytes` : hash("sha1", contentOf(file, stats));
}

/** What tools leave in a folder by themselves. It does not keep an emptied folder alive. */
export const LITTER: readonly string[] = ["__pycache__", ".DS_Store"];

export function holdsNothing(folder: string): boolean {
  return readdirSync(folder).every((name) => LITTER.includes(name));
}

/** Refuses a path that would lead out of the project's own files: by its spelling, or through a link on the way. */
export function assertInside(root: string, path: string): void {
  const isOdd = (name: string) => ["", ".", "..", ".git", JOURNAL_FOLDER].includes(name.toLowerCase());
  if (path.split(/[/\\]/).some(isOdd)) throw new UserError(`\`${path}\` is not a path in the project.`);
  const link = ancestors(path).find((folder) => folder !== "" && entryAt(join(root, folder))?.isSymbolicLink());
  if (link) throw new UserError(`\`${link}\` is a symlink, and nothing is written through one.`);
}
