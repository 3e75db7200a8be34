import { memoize } from "./collections.js";
import type { Objection, Project, Suite } from "./model/language.js";
import type { FixOptions } from "./model/options.js";
import type { Settings } from "./model/settings.js";
import type { TestFile } from "./model/suite.js";
import { type Plan, plan } from "./plan.js";
import { originsOf } from "./planning/step.js";
import type { Vetoes } from "./planning/vetoes.js";
import { prove } from "./proof/prove.js";
import { relocationsOf } from "./proof/references.js";
import type { SuiteChange } from "./proof/suite-change.js";
import { followReferences } from "./references/follow.js";
import { type Blob, type Changes, changesBetween, sameContent, type Tree, withChanges } from "./tree/tree.js";

/** One project as it is now, and how to sort it. */
export interface Task {
  readonly project: Project;
  readonly suite: Suite;
  readonly settings: Settings;
  readonly options: FixOptions;
  readonly vetoes: Vetoes;
}

/** A plan, its result, and the objections to that result. */
export interface Attempt extends Plan {
  readonly outcome: SuiteChange;
  readonly objections: readonly Objection[];
}

/** Attempts until the static proof has no objection. Each failed attempt vetoes the ops that caused its objections. */
export async function provedAttempt(task: Task, scope: ReadonlySet<string>): Promise<Attempt> {
  for (;;) {
    const result = attempt(task, scope);
    const { steps, objections } = result;
    if (!objections[0]) return result;
    if (task.vetoes.vetoCauses(steps, objections)) continue;
    // A subset can fail for reasons of its own, such as half a folder leaving its set-up behind. Those vetoes are not kept.
    await task.vetoes.pinByBisecting(steps, objections[0].reason, async (subset) =>
      untracedObjection({ ...task, vetoes: task.vetoes.copy() }, subset),
    );
  }
}

/** The objection that remains when all those that can be traced to an op have been vetoed. */
function untracedObjection(task: Task, scope: ReadonlySet<string>): string | undefined {
  const { steps, objections } = attempt(task, scope);
  return task.vetoes.vetoCauses(steps, objections) ? untracedObjection(task, scope) : objections[0]?.reason;
}

/** Plans for the files in `scope`, renders the plan, and checks the result with the static proof. */
export function attempt(task: Task, scope: ReadonlySet<string>): Attempt {
  const { project, suite, settings, options, vetoes } = task;
  const planned = plan(suite, settings, { scope, vetoes, refuse: options.refuse, staying: options.staying });
  const unchanged: SuiteChange = {
    before: suite,
    after: suite,
    ids: new Map(),
    movedFiles: new Map(),
    touched: new Set(),
  };
  if (planned.steps.length === 0) return { ...planned, outcome: unchanged, objections: [] };

  const { changes, ids, movedFiles, ...rewrite } = suite.rewrite(planned.placement);
  const objections = rewrite.objections.filter(({ uncertain }) => !(uncertain && options.trial));
  if (objections.length > 0) return { ...planned, outcome: unchanged, objections };

  const after = project.read(withChanges(suite.tree, withEarlierBlobs(suite, changes)));
  const outcome = { ...unchanged, after, ids, movedFiles };
  const referenceChanges = followReferences(suite.tree, relocationsOf(outcome), suite.allRunners);
  return withResult(task, { ...planned, outcome, objections }, withChanges(after.tree, referenceChanges));
}

/** The same plan with `tree` as its result, proved again. */
export function withResult(task: Task, draft: Attempt, tree: Tree): Attempt {
  const { before, after } = draft.outcome;
  const outcome: SuiteChange = {
    ...draft.outcome,
    after: tree === after.tree ? after : task.project.read(tree),
    touched: new Set(changesBetween(before.tree, tree).keys()),
  };
  return {
    ...draft,
    outcome,
    objections: prove(outcome, task.options.trial !== undefined, likelyFailures(task, draft)),
  };
}

/** The files most likely to fail the proof: those that have failed before, or else the few that move. */
function likelyFailures({ suite, vetoes }: Task, { steps }: Plan): TestFile[] {
  const moving = new Set(originsOf(steps));
  const paths = vetoes.paths.size > 0 ? vetoes.paths : moving.size * 2 < suite.files.length ? moving : new Set();
  return suite.files.filter(({ path }) => paths.has(path));
}

const drafts = memoize((_: Suite) => new Map<string, Blob>(), new WeakMap());

/** A file that comes out as in an earlier attempt gets that attempt's blob, so it is not parsed again. */
function withEarlierBlobs(suite: Suite, changes: Changes): Changes {
  const known = drafts(suite);
  for (const [path, blob] of changes) if (blob && !sameContent(known.get(path), blob)) known.set(path, blob);
  return new Map([...changes].map(([path, blob]) => [path, blob && (known.get(path) ?? blob)]));
}
