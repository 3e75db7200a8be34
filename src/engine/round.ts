import { type Attempt, provedAttempt, type Task } from "./attempt.js";
import { type Batch, firstBatch } from "./batch.js";
import { memoize } from "./collections.js";
import { withFormatting } from "./formatting.js";
import type { RunComparison } from "./model/options.js";
import { count } from "./words.js";

/** As much of a plan as could be proved. */
export interface Round extends Batch {
  readonly run?: RunComparison | undefined;
}

const NEEDS_LARGER_BATCH = "It can only move together with more files than `maxFiles` allows. Raise that limit.";

/**
 * Plans and proves, cuts the plan to `maxFiles`, formats the result and runs the tests on it. A step that fails adds a
 * veto, and the round starts again without the vetoed ops. Vetoes are never taken back, so the loop ends.
 */
export async function provedRound(task: Task, scope: ReadonlySet<string>, maxFiles: number): Promise<Round> {
  const runTests = runnerFor(task);
  for (;;) {
    const batch = await firstBatch(task, scope, maxFiles);
    if ("stuck" in batch) {
      task.vetoes.pin(batch.stuck, NEEDS_LARGER_BATCH);
      continue;
    }
    const round = { ...batch, ...(await withFormatting(task, batch)) };
    const run = await runTests(round);
    const difference = differenceIn(run);
    if (!difference) return { ...round, run };
    await task.vetoes.pinByBisecting(round.steps, difference, async (subset) =>
      differenceIn(await runTests(await provedAttempt(task, subset))),
    );
  }
}

/** Runs the tests once for each distinct result. It gives nothing unless a real run was asked for. */
function runnerFor({
  project,
  options: { trial, format },
}: Task): (result: Attempt) => Promise<RunComparison | undefined> {
  const results = new Map<string, Promise<RunComparison>>();
  return async ({ steps, outcome: { before, after, ids } }) => {
    if (!trial || steps.length === 0) return undefined;
    const run = () => trial(project, before.tree, after.tree, ids);
    const key = steps.map(({ kind, from, to }) => `${kind} ${from} ${to}`).join("\n");
    // With a formatter, the same steps give two results: a formatted one and a plain one.
    return format ? run() : memoize(run, results)(key);
  };
}

function differenceIn(run: RunComparison | undefined): string | undefined {
  const [first, ...others] = run?.differences ?? [];
  if (!first) return undefined;
  const more = others.length > 0 ? ` (${count(others.length, "more difference")})` : "";
  return `A real run differs after this change: ${first.replace(/\.$/, "")}${more}. Make the tests independent of their path and order, then try again.`;
}
