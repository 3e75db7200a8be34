import { type Attempt, provedAttempt, type Task } from "./attempt.js";
import { groupsOf, originsOf, type PlanStep } from "./planning/step.js";

export interface Batch extends Attempt {
  /** The files that it worked on: fewer than were asked for, if `maxFiles` cut it short. */
  readonly scope: ReadonlySet<string>;
  /** How many files it left for a later batch. */
  readonly remaining: number;
}

/** The first groups of the proved plan, proved again on their own. They are `stuck` if none passes the proof alone. */
export async function firstBatch(
  task: Task,
  scope: ReadonlySet<string>,
  maxFiles: number,
): Promise<Batch | { readonly stuck: readonly PlanStep[] }> {
  const whole = await provedAttempt(task, scope);
  const total = originsOf(whole.steps).length;
  if (total <= maxFiles) return { ...whole, scope, remaining: 0 };

  const steps = firstGroups(whole.steps, maxFiles);
  const chosen = new Set(originsOf(steps));
  const batch = await provedAttempt(task, chosen);
  if (batch.steps.length === 0 && batch.heldBack.length > 0 && steps.length > 0) return { stuck: steps };
  return { ...batch, scope: chosen, remaining: total - chosen.size };
}

/** The groups that together move at most `maxFiles` files. There is at least one, unless `maxFiles` is used up. */
function firstGroups(steps: readonly PlanStep[], maxFiles: number): PlanStep[] {
  let files = 0;
  return groupsOf(steps).flatMap((group) => {
    const size = originsOf(group).length;
    if (files + size > maxFiles && (files > 0 || maxFiles <= 0)) return [];
    files += size;
    return group;
  });
}
