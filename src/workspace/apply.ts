import { chmodSync, lchownSync, lstatSync, mkdirSync, renameSync, type Stats } from "node:fs";
import { join } from "node:path";
import { UserError } from "../engine/errors.js";
import type { Move } from "../engine/model/report.js";
import type { Changes } from "../engine/tree/tree.js";
import { entryAt, systemReason } from "./disk.js";
import { isDiskBlob, isUnchanged } from "./disk-blob.js";
import {
  assertInside,
  closeJournal,
  digestAt,
  holdsNothing,
  JOURNAL_FOLDER,
  openJournal,
  recordSteps,
  rollBack,
  type Step,
  slotOf,
} from "./journal.js";
import { withLock } from "./lock.js";
import type { Workspace } from "./read.js";
import { stepsFor } from "./steps.js";
import { writeBlob } from "./write-blob.js";

/**
 * Writes all of the changes or none. `moves` tells from which file a new one takes its permissions.
 * If the process is killed on the way, `recover` restores the old tree.
 */
export async function applyChanges(
  workspace: Workspace,
  changes: Changes,
  moves: readonly Pick<Move, "from" | "to">[] = [],
): Promise<void> {
  if (changes.size === 0) return;
  const { root, tree } = workspace;
  const origins = new Map(moves.map(({ from, to }) => [to, from]));

  const stage = (step: Step, index: number): Step => {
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
    if (rollBack(root)) throw new UserError("Another apply was interrupted meanwhile, and has been undone. Run again.");
    try {
      for (const path of changes.keys()) assertInside(root, path);
      openJournal(root);
      const steps = stepsFor(workspace, changes).map(stage);
      recordSteps(root, steps);
      for (const [index, step] of steps.entries()) make(workspace, step, slotOf(root, index));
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

function make({ root, tree }: Workspace, { action, path }: Step, slot: string): void {
  const file = join(root, path);
  if (action === "add") {
    if (entryAt(file)) throw new UserError(`Something else lies at \`${path}\`: move it away, and run again.`);
    renameSync(slot, file);
    return;
  }
  // It is compared once it is out of an editor's reach, so that no save can slip in between.
  if (entryAt(file)) renameSync(file, slot);
  const blob = tree.get(path);
  if (!(blob ? isUnchanged(blob, slot) : holdsNothing(slot))) {
    throw new UserError(`\`${path}\` has changed since it was read, so run again.`);
  }
}

/** Root, as in a container over a mounted checkout, would otherwise leave files that their owner cannot edit. */
function keepOwner(file: string, { uid, gid }: Stats): void {
  if (process.getuid?.() === 0 && uid !== 0) lchownSync(file, uid, gid);
}

/** Restores the old tree if an apply was killed. Returns what to tell the user. */
export async function recover(root: string): Promise<string[]> {
  const folder = join(root, JOURNAL_FOLDER);
  const notes = entryAt(folder) && (await withLock(folder, () => rollBack(root)));
  return notes
    ? ["An earlier apply was interrupted. The files are restored to what they were before it.", ...notes]
    : [];
}
