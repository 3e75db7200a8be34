import { posix } from "node:path";
import { type Attempt, attempt, judged, type Task } from "./attempt.js";
import { memoize } from "./collections.js";
import type { RunComparison } from "./model/options.js";
import { groupsOf, originsOf, type PlanStep } from "./planning/step.js";
import { narrow } from "./proof/narrow.js";
import { count } from "./words.js";

/** As much of a plan as could be proved. */
export interface Round extends Attempt {
  /** The files that it worked on: fewer than were asked for, if `maxFiles` cut it short. */
  readonly scope: ReadonlySet<string>;
  /** How many files it left for a later batch. */
  readonly remaining: number;
  readonly trial?: RunComparison | undefined;
}

/** Plans, proves, and holds back what fails, until what is left holds. */
export async function provenRound(task: Task, scope: ReadonlySet<string>, maxFiles: number): Promise<Round> {
  const run = trialRunner(task);
  for (;;) {
    const round = await formatted(task, await batchOf(task, scope, maxFiles));
    const trial = await run(round);
    const fault = runFault(trial);
    if (!fault) return { ...round, trial };
    await pinGuilty(task, round, fault, async (subset) => runFault(await run(await provenStatically(task, subset))));
  }
}

async function provenStatically(task: Task, scope: ReadonlySet<string>): Promise<Attempt> {
  for (;;) {
    const result = backedOff(task, scope);
    const [first] = result.objections;
    if (!first) return result;
    // What only speaks against a subset, such as half a folder leaving its conftest.py, must not stick.
    const faultOf = async (subset: ReadonlySet<string>) =>
      backedOff({ ...task, vetoes: task.vetoes.copy() }, subset).objections[0]?.reason;
    await pinGuilty(task, result, first.reason, faultOf);
  }
}

/** The first attempt that has no objection, or none that can be tied to one of its steps. */
function backedOff(task: Task, scope: ReadonlySet<string>): Attempt {
  for (;;) {
    const result = attempt(task, scope);
    if (result.objections.length === 0 || !task.vetoes.backOff(result.steps, result.objections)) return result;
  }
}

/** Finds the groups that cause a fault which names no op, and holds them back whole. */
async function pinGuilty(
  task: Task,
  failed: Attempt,
  fault: string,
  faultOf: (scope: ReadonlySet<string>) => Promise<string | undefined>,
): Promise<void> {
  const guilty = await narrow(groupsOf(failed.steps), fault, (groups) => faultOf(scopeOf(groups)));
  for (const [group, reason] of guilty) task.vetoes.pin(group, reason);
}

/** The first groups that move at most `maxFiles` files; at least one, unless `maxFiles` is used up. */
async function batchOf(task: Task, scope: ReadonlySet<string>, maxFiles: number): Promise<Round> {
  for (;;) {
    const whole = await provenStatically(task, scope);
    const total = originsOf(whole.steps).length;
    if (total <= maxFiles) return { ...whole, scope, remaining: 0 };

    const chosen: PlanStep[][] = [];
    let files = 0;
    for (const group of groupsOf(whole.steps)) {
      const size = originsOf(group).length;
      if (files + size > maxFiles && (files > 0 || maxFiles <= 0)) continue;
      chosen.push(group);
      files += size;
    }
    const batch = await provenStatically(task, scopeOf(chosen));
    // Groups that hold only along with others have just been vetoed. The next ones then get their turn.
    const isStuck = batch.steps.length === 0 && batch.heldBack.length > 0 && chosen.length > 0;
    if (!isStuck) return { ...batch, scope: scopeOf(chosen), remaining: total - files };
    task.vetoes.pin(chosen.flat(), "It can only move along with more files than `maxFiles` allows. Raise that limit.");
  }
}

function scopeOf(groups: readonly (readonly PlanStep[])[]): Set<string> {
  return new Set(originsOf(groups.flat()));
}

/** The round with its edited code formatted. If the formatter changes what a test means, its work is dropped. */
async function formatted(task: Task, round: Round): Promise<Round> {
  const { format } = task.options;
  const { before, after, touched } = round.outcome;
  if (!format) return round;
  const unedited = new Set([...touched].map((path) => before.tree.get(path)));
  const extensions = new Set(before.files.map(({ path }) => posix.extname(path)));
  const edited = [...touched].filter((path) => {
    const blob = after.tree.get(path);
    return blob && blob.size > 0 && !unedited.has(blob) && extensions.has(posix.extname(path));
  });
  if (edited.length === 0) return round;
  const result = judged(task, round, await format(task.project, after.tree, edited));
  return result.objections.length === 0 ? { ...round, ...result } : round;
}

/** Runs the trial, if there is one, once for each distinct result. */
function trialRunner({
  project,
  options: { trial, format },
}: Task): (result: Attempt) => Promise<RunComparison | undefined> {
  const results = new Map<string, Promise<RunComparison>>();
  return async ({ steps, outcome: { before, after, ids } }) => {
    if (!trial || steps.length === 0) return undefined;
    const run = () => trial(project, before.tree, after.tree, ids);
    const key = steps.map(({ kind, from, to }) => `${kind} ${from} ${to}`).join("\n");
    return format ? run() : memoize(run, results)(key);
  };
}

function runFault(trial: RunComparison | undefined): string | undefined {
  const [first, ...others] = trial?.differences ?? [];
  if (!first) return undefined;
  const more = others.length > 0 ? ` (${count(others.length, "more difference")})` : "";
  return `A real run differs after this change: ${first.replace(/\.$/, "")}${more}. Make the tests independent of their place and order, and it can be made.`;
}
