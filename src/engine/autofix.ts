import { groupBy } from "./collections.js";
import type { QualityFacts } from "./facts/quality.js";
import type { Finding, Safety } from "./model/finding.js";
import type { Language, Project, Suite } from "./model/language.js";
import type { CheckOptions, Formatter, RunVerifier } from "./model/options.js";
import type { AutofixReport } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import { bisect } from "./planning/bisect.js";
import { projectsOf } from "./projects.js";
import { notInBaseline, readBaseline } from "./rules/baseline.js";
import { type FixableFinding, runRules } from "./rules/run-rules.js";
import { type Edit, splice } from "./tree/edits.js";
import { encode } from "./tree/text.js";
import { type Blob, type Tree, withChanges } from "./tree/tree.js";

export interface AutofixOptions extends CheckOptions {
  /** If given, unsafe fixes are made too, and kept if it finds no difference. */
  readonly trial?: RunVerifier | undefined;
  readonly format?: Formatter | undefined;
}

/** A fix that overlaps another waits for the next pass. Only nested blocks need more than two. */
const MAX_PASSES = 10;

/** One file with its fixes made. */
interface Draft {
  readonly path: string;
  readonly blob: Blob;
  readonly findings: readonly Finding[];
}

/** Makes the rules' fixes in memory. A file whose fixes would break it stays as it is. */
export async function autofix(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  options: AutofixOptions = {},
): Promise<AutofixReport & { readonly tree: Tree }> {
  const baseline = options.baseline === false ? [] : readBaseline(tree);
  const fixed: Finding[] = [];
  const refused: (Finding & { reason: string })[] = [];
  let current = tree;
  for (const project of await projectsOf(tree, languages, settings)) {
    for (const safety of options.trial ? (["safe", "unsafe"] as const) : (["safe"] as const)) {
      const closed = new Set<string>();
      for (let pass = 0; pass < MAX_PASSES; pass++) {
        const suite = project.read(current);
        const facts = await suite.qualityFacts();
        const remarks = notInBaseline(baseline, runRules(suite, facts, settings, options.scope));
        const drafts = draftsOf(facts, remarks, safety).filter(({ path }) => !closed.has(path));
        if (drafts.length === 0) break;
        const trial = safety === "unsafe" ? options.trial : undefined;
        const applied = await applyDrafts(project, suite, drafts, { ...options, trial });
        current = applied.tree;
        for (const draft of drafts) {
          const { path, findings } = draft;
          const reason = applied.failures?.get(draft);
          if (reason === undefined) fixed.push(...findings);
          else refused.push(...findings.map((finding) => ({ ...finding, reason })));
          if (reason !== undefined) closed.add(path);
        }
      }
    }
  }
  return { tree: current, fixed, refused };
}

function draftsOf(facts: QualityFacts, remarks: readonly FixableFinding[], safety: Safety): Draft[] {
  const fixable = remarks.filter(({ fix }) => fix?.safety === safety);
  return [...groupBy(fixable, ({ finding }) => finding.path)].map(([path, ofFile]) => {
    const edits: Edit[] = [];
    const findings: Finding[] = [];
    for (const { finding, fix } of ofFile) {
      const fresh = (fix?.edits ?? []).filter((edit) => !edits.some((made) => isSame(made, edit)));
      if (fresh.some((edit) => edits.some((made) => made.start < edit.end && edit.start < made.end))) continue;
      edits.push(...fresh);
      findings.push(finding);
    }
    const { text, format } = facts.textOf(path);
    return { path, blob: encode(splice(text, edits), format), findings };
  });
}

function isSame(a: Edit, b: Edit): boolean {
  return a.start === b.start && a.end === b.end && a.text === b.text;
}

/** Tries all files at once. If that fails, it bisects to find the files at fault. */
async function applyDrafts(
  project: Project,
  before: Suite,
  drafts: readonly Draft[],
  { trial, format }: AutofixOptions,
) {
  let { tree } = before;
  async function failureOf(batch: readonly Draft[]): Promise<string | undefined> {
    const paths = batch.map(({ path }) => path);
    const edited = withChanges(before.tree, new Map(batch.map(({ path, blob }) => [path, blob])));
    const candidate = format ? await format(project, edited, paths) : edited;
    const failure =
      breakage(before, project.read(candidate), new Set(paths)) ??
      (await trial?.(project, before.tree, candidate, new Map()))?.differences[0];
    // Each batch that passes contains all those that passed before it.
    if (failure === undefined) tree = candidate;
    return failure;
  }
  const failure = await failureOf(drafts);
  const failures = failure === undefined ? undefined : await bisect(drafts, failure, failureOf);
  return { tree, failures };
}

/** Why the result does not compile as before, or has other tests. */
function breakage(before: Suite, after: Suite, touched: ReadonlySet<string>): string | undefined {
  const problemsIn = (suite: Suite) =>
    suite.problems(touched).filter(({ path, mayBeLibrary }) => touched.has(path) && !mayBeLibrary);
  const known = new Set(problemsIn(before).map(({ path, message }) => `${path} ${message}`));
  const problem = problemsIn(after).find(({ path, message }) => !known.has(`${path} ${message}`));
  if (problem) return `The file would no longer compile: ${problem.message.replace(/\.?$/, ".")}`;
  const ids = (suite: Suite) => suite.files.flatMap(({ tests }) => tests.map(({ id }) => id)).join("\n");
  return ids(before) === ids(after) ? undefined : "The runner would no longer collect the same tests.";
}
