import { chmodSync, lchownSync, lstatSync, mkdirSync, renameSync, type Stats } from "node:fs";
import { join } from "node:path";
import { UserError } from "../engine/errors.js";
import type { Move } from "../engine/model/report.js";
import type { Changes } from "../engine/tree/tree.js";
import { entryAt, systemReason } from "./disk.js";
import { isDiskBlob, isUnchanged, writeBlob } from "./disk-blob.js";
import {
  assertInside,
  closeJournal,
  digestAt,
  isEmptyFolder,
  JOURNAL_FOLDER,
  type JournalStep,
  openJournal,
  recordSteps,
  rollBack,
  slotOf,
} from "./journal.js";
import { withLock } from "./lock.js";
import type { Workspace } from "./read.js";
import { stepsFor } from "./steps.js";

/**
 * Writes all of the changes or none. A new file gets the permissions of the file that `moves` says it came from. If the
 * process is killed, `recover` restores the old tree.
 */
export async function applyChanges(
  workspace: Workspace,
  changes: Changes,
  moves: readonly Pick<Move, "from" | "to">[] = [],
): Promise<void> {
  if (changes.size === 0) return;
  const { root, tree } = workspace;
  const origins = new Map(moves.map(({ from, to }) => [to, from]));

  const stage = (step: JournalStep, index: number): JournalStep => {
    if (step.action === "remove") return step;
    const slot = slotOf(root, index);
    const blob = changes.get(step.path);
    if (blob) writeBlob(slot, blob);
    else mkdirSync(slot);
    const model = blob && (isDiskBlob(blob) ? blob : (tree.get(step.path) ?? tree.get(origins.get(step.path) ?? "")));
    if (blob && model?.mode === blob.mode && blob.mode !== "symlink") chmodSync(slot, model.stats.mode);
    keepOwner(slot, model?.stats ?? lstatSync(root));
    return { ...step, digest: digestAt(slot) };
  };

  await withLock(join(root, JOURNAL_FOLDER), () => {
    if (rollBack(root))
      throw new UserError("Another apply was interrupted in the meantime, and has been undone. Run again.");
    try {
      for (const path of changes.keys()) assertInside(root, path);
      openJournal(root);
      const steps = stepsFor(workspace, changes).map(stage);
      recordSteps(root, steps);
      for (const [index, step] of steps.entries()) runStep(workspace, step, slotOf(root, index));
    } catch (error) {
      rollBack(root);
      const reason = systemReason(error);
      if (!reason && !(error instanceof UserError)) throw error;
      const cause = reason ? `Cannot write the changes: ${reason}.` : (error as Error).message;
      throw new UserError(`${cause} Nothing was changed.`, { cause: error });
    }
    closeJournal(root);
  });
}

function runStep({ root, tree }: Workspace, { action, path }: JournalStep, slot: string): void {
  const file = join(root, path);
  if (action === "add") {
    if (entryAt(file)) throw new UserError(`\`${path}\` already exists. Move it, and run again.`);
    renameSync(slot, file);
    return;
  }
  // Move the file before comparing it, so that an editor cannot save it in between.
  if (entryAt(file)) renameSync(file, slot);
  const blob = tree.get(path);
  if (!(blob ? isUnchanged(blob, slot) : isEmptyFolder(slot))) {
    throw new UserError(`\`${path}\` has changed since it was read, so run again.`);
  }
}

/** When run as root, as in a container with a mounted checkout, new files must stay editable by their owner. */
function keepOwner(file: string, { uid, gid }: Stats): void {
  if (process.getuid?.() === 0 && uid !== 0) lchownSync(file, uid, gid);
}

/** Restores the old tree if an apply was killed. Returns messages for the user. */
export async function recover(root: string): Promise<string[]> {
  const folder = join(root, JOURNAL_FOLDER);
  const notes = entryAt(folder) && (await withLock(folder, () => rollBack(root)));
  return notes ? ["An earlier apply was interrupted. Its changes have been undone.", ...notes] : [];
}
