import type { Project, Suite } from "./model/language.js";
import type { HeldBack } from "./model/op.js";
import type { FixOptions, RunComparison } from "./model/options.js";
import type { Settings } from "./model/settings.js";
import { pathOfTest } from "./model/suite.js";
import { MAX_PASSES, unsettled } from "./plan.js";
import type { PlanStep } from "./planning/step.js";
import { Vetoes } from "./planning/vetoes.js";
import { newId } from "./proof/outcome.js";
import { provenRound } from "./round.js";

/** One project, sorted. */
export interface Sorted {
  readonly before: Suite;
  readonly after: Suite;
  /** With the tests under their first ids. */
  readonly steps: readonly PlanStep[];
  /** The last id of each test in scope, by its first. */
  readonly ids: ReadonlyMap<string, string>;
  readonly heldBack: readonly HeldBack[];
  readonly remaining: number;
  readonly trial?: RunComparison | undefined;
}

/**
 * Makes proven rounds until one has nothing to do. That last round starts from the finished text and remembers no
 * veto of the static proof, just as the user's next run would: it is the proof of idempotence.
 */
export async function sortProject(
  project: Project,
  before: Suite,
  paths: ReadonlySet<string>,
  settings: Settings,
  options: FixOptions,
): Promise<Sorted> {
  const all = before.files.flatMap(({ tests }) => tests.map(({ id }) => id));
  const steps: PlanStep[] = [];
  const pins = new Map<string, string>();
  let firstIds = new Map(all.map((id) => [id, id]));
  let [suite, scope, maxFiles] = [before, paths, options.maxFiles ?? Number.POSITIVE_INFINITY];
  let remaining = 0;
  let trial: RunComparison | undefined;

  for (let rounds = 0; rounds < MAX_PASSES; rounds++) {
    const round = await provenRound({ project, suite, settings, options, vetoes: new Vetoes(pins) }, scope, maxFiles);
    remaining += round.remaining;
    trial = round.trial ?? trial;
    if (round.steps.length === 0) {
      const ids = [...firstIds].flatMap(([id, first]) => (paths.has(pathOfTest(first)) ? [[first, id] as const] : []));
      return { before, after: suite, steps, ids: new Map(ids), heldBack: round.heldBack, remaining, trial };
    }
    const known = firstIds;
    steps.push(...round.steps.map((step) => ({ ...step, tests: step.tests.map((id) => known.get(id) ?? id) })));
    firstIds = new Map([...known].map(([id, first]) => [newId(round.outcome, id), first]));

    // The scope follows its tests, but does not spread to a file that only took some in.
    const outside = [...known.keys()].filter((id) => !round.scope.has(pathOfTest(id)));
    const closed = new Set(outside.map((id) => pathOfTest(newId(round.outcome, id))));
    suite = round.outcome.after;
    scope = new Set(suite.files.map(({ path }) => path).filter((path) => !closed.has(path)));
    maxFiles = Number.POSITIVE_INFINITY;
  }
  throw unsettled(steps);
}
