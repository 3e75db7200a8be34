import { memoize } from "./collections.js";
import type { Objection, Project, Suite } from "./model/language.js";
import type { FixOptions } from "./model/options.js";
import type { Settings } from "./model/settings.js";
import type { TestFile } from "./model/suite.js";
import { type Plan, plan } from "./plan.js";
import { originsOf } from "./planning/step.js";
import type { Vetoes } from "./planning/vetoes.js";
import type { SuiteChange } from "./proof/outcome.js";
import { prove } from "./proof/prove.js";
import { relocationsOf } from "./proof/references.js";
import { followReferences } from "./references/follow.js";
import { type Blob, type Changes, changesBetween, sameContent, type Tree, withChanges } from "./tree/tree.js";

/** One project as it stands, and how it is to be sorted. */
export interface Task {
  readonly project: Project;
  readonly suite: Suite;
  readonly settings: Settings;
  readonly options: FixOptions;
  readonly vetoes: Vetoes;
}

/** A plan, its result, and all that speaks against it. */
export interface Attempt extends Plan {
  readonly outcome: SuiteChange;
  readonly objections: readonly Objection[];
}

/** Plans for the files in `scope`, renders the plan, and puts the result to the static proof. */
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

  const after = project.read(withChanges(suite.tree, reusing(suite, changes)));
  const outcome = { ...unchanged, after, ids, movedFiles };
  const sidecars = followReferences(suite.tree, relocationsOf(outcome));
  return judged(task, { ...planned, outcome, objections }, withChanges(after.tree, sidecars));
}

/** The attempt with `tree` as its result, and proved anew. */
export function judged(task: Task, draft: Attempt, tree: Tree): Attempt {
  const { before, after } = draft.outcome;
  const outcome: SuiteChange = {
    ...draft.outcome,
    after: tree === after.tree ? after : task.project.read(tree),
    touched: new Set(changesBetween(before.tree, tree).keys()),
  };
  return { ...draft, outcome, objections: prove(outcome, task.options.trial !== undefined, suspectsOf(task, draft)) };
}

/** The files most likely to fail the proof: those that have failed before, else the few that move. */
function suspectsOf({ suite, vetoes }: Task, { steps }: Plan): TestFile[] {
  const moving = new Set(originsOf(steps));
  const paths = vetoes.paths.size > 0 ? vetoes.paths : moving.size * 2 < suite.files.length ? moving : new Set();
  return suite.files.filter(({ path }) => paths.has(path));
}

const drafts = memoize((_: Suite) => new Map<string, Blob>(), new WeakMap());

/** A file that comes out as in an earlier attempt gets that attempt's blob, so it is not parsed again. */
function reusing(suite: Suite, changes: Changes): Changes {
  const known = drafts(suite);
  for (const [path, blob] of changes) if (blob && !sameContent(known.get(path), blob)) known.set(path, blob);
  return new Map([...changes].map(([path, blob]) => [path, blob && (known.get(path) ?? blob)]));
}
