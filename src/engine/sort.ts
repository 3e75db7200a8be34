import type { Project, Suite } from "./model/language.js";
import type { HeldBack } from "./model/op.js";
import type { FixOptions, RunComparison } from "./model/options.js";
import type { Settings } from "./model/settings.js";
import { pathOfTest } from "./model/suite.js";
import { MAX_PASSES, unsettled } from "./plan.js";
import type { PlanStep } from "./planning/step.js";
import { Vetoes } from "./planning/vetoes.js";
import { newId } from "./proof/suite-change.js";
import { provedRound, type Round } from "./round.js";

/** One project, sorted. */
export interface Sorted {
  readonly before: Suite;
  readonly after: Suite;
  /** They name tests by their ids in `before`. */
  readonly steps: readonly PlanStep[];
  /** The id in `after` of each test in scope, by its id in `before`. */
  readonly ids: ReadonlyMap<string, string>;
  readonly heldBack: readonly HeldBack[];
  readonly remaining: number;
  readonly run?: RunComparison | undefined;
}

/**
 * Makes proved rounds until one has nothing to do. That last round starts from the finished text and keeps no veto that
 * was traced to a single op, just as the user's next run would. So it proves that `fix` is idempotent.
 */
export async function sortProject(
  project: Project,
  before: Suite,
  paths: ReadonlySet<string>,
  settings: Settings,
  options: FixOptions,
): Promise<Sorted> {
  const pins = new Map<string, string>();
  const roundOn = (suite: Suite, scope: ReadonlySet<string>, maxFiles = Number.POSITIVE_INFINITY) =>
    provedRound({ project, suite, settings, options, vetoes: new Vetoes(pins) }, scope, maxFiles);

  let last = await roundOn(before, paths, options.maxFiles);
  const rounds = [last];
  while (last.steps.length > 0) {
    if (rounds.length === MAX_PASSES) throw unsettled(last.steps);
    last = await roundOn(last.outcome.after, scopeAfter(last));
    rounds.push(last);
  }
  return {
    before,
    after: last.outcome.after,
    ...netEffect(before, paths, rounds),
    heldBack: last.heldBack,
    remaining: rounds.reduce((total, { remaining }) => total + remaining, 0),
    run: rounds.findLast(({ run }) => run)?.run,
  };
}

/** The scope follows its tests, but does not spread to a file that only received some. */
function scopeAfter({ scope, outcome }: Round): Set<string> {
  const outside = outcome.before.files.filter(({ path }) => !scope.has(path)).flatMap(({ tests }) => tests);
  const excluded = new Set(outside.map(({ id }) => pathOfTest(newId(outcome, id))));
  return new Set(outcome.after.files.map(({ path }) => path).filter((path) => !excluded.has(path)));
}

/** Each round names tests by the ids that they had when it began. This follows them back to the first round. */
function netEffect(before: Suite, paths: ReadonlySet<string>, rounds: readonly Round[]): Pick<Sorted, "steps" | "ids"> {
  let firstIds = new Map(before.files.flatMap(({ tests }) => tests.map(({ id }) => [id, id])));
  const steps = rounds.flatMap((round) => {
    const known = firstIds;
    firstIds = new Map([...known].map(([id, first]) => [newId(round.outcome, id), first]));
    return round.steps.map((step) => ({ ...step, tests: step.tests.map((id) => known.get(id) ?? id) }));
  });
  const inScope = [...firstIds].filter(([, first]) => paths.has(pathOfTest(first)));
  return { steps, ids: new Map(inScope.map(([id, first]) => [first, id])) };
}
