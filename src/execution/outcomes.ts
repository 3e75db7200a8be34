import { append, groupBy, unique } from "../engine/collections.js";
import type { TestFile } from "../engine/model/suite.js";
import type { CaseOutcome, CaseResult } from "../runners/executor.js";

interface Result {
  /** Distinguishes the cases of one test. */
  readonly variant: string;
  readonly outcome: CaseOutcome;
}

/** The results of one run, by the id of the test in the source. */
export type OutcomesByTest = ReadonlyMap<string, readonly Result[]>;

const LOADING = "the loading of a test file";

/**
 * Groups the cases by the id of their test, translated by `idBefore`. A case with no test in the source, such as a
 * doctest or one made by a plugin, is grouped by its name alone, so it may move to another file.
 */
export function outcomesOf(
  cases: readonly CaseResult[],
  files: readonly TestFile[],
  idBefore: (id: string) => string = (id) => id,
): OutcomesByTest {
  const idOf = writtenTestFinder(files);
  const outcomes = new Map<string, Result[]>();

  for (const run of cases) {
    const { path, names, variant, outcome } = run;
    const id = idOf(run);
    if (id) append(outcomes, idBefore(id), { variant: variant ?? `(${names.at(-1)})`, outcome });
    else append(outcomes, names.join("::") || LOADING, { variant: `${variant ?? ""} in ${path}`, outcome });
  }
  return outcomes;
}

/** Finds the id of the test in the source that a case belongs to. */
export function writtenTestFinder(files: readonly TestFile[]): (run: CaseResult) => string | undefined {
  const testsIn = new Map(files.map((file) => [file.path, file.tests]));
  const ids = new Set(files.flatMap((file) => file.tests.map((test) => test.id)));
  return ({ path, names, line }) => {
    const reportedId = [path, ...names].join("::");
    const around = line
      ? (testsIn.get(path) ?? []).filter((test) => test.line <= line && line < test.line + test.lines)
      : [];
    // A duplicate title has a suffix in its id, and a title that is computed at run time matches no id.
    return (
      around.find((test) => test.id.startsWith(reportedId))?.id ?? (ids.has(reportedId) ? reportedId : around[0]?.id)
    );
  };
}

/** One message for each test whose outcome in `after` did not occur in any run before. */
export function outcomeDifferences(before: readonly OutcomesByTest[], after: OutcomesByTest): string[] {
  const tests = unique([...before, after].flatMap((outcomes) => [...outcomes.keys()]));
  return tests.flatMap((test) => {
    const earlier = before.map((outcomes) => outcomes.get(test) ?? []);
    const now = after.get(test) ?? [];
    const name = test === LOADING ? "The loading of a test file" : `\`${test}\``;
    const change = changeIn(earlier, now);
    return change ? [`${name} ${change}.`] : [];
  });
}

/** How many tests ended differently from one run to another. */
export function countFlaky(runs: readonly OutcomesByTest[]): number {
  const tests = unique(runs.flatMap((outcomes) => [...outcomes.keys()]));
  return tests.filter((test) => isFlaky(runs.map((outcomes) => outcomes.get(test) ?? []))).length;
}

function changeIn(earlier: readonly (readonly Result[])[], now: readonly Result[]): string | undefined {
  const [first = []] = earlier;
  if (!earlier.some((results) => results.length === now.length)) {
    if (now.length === 0) return "ran before the change, and no longer does";
    return first.length === 0
      ? `did not run before the change, and now ends as ${tally(now)}`
      : describeChange(first, now);
  }
  // A variant can contain something that a move changes, such as a path. Then only the counts are compared.
  const variantsOf = (results: readonly Result[]) => JSON.stringify(results.map(({ variant }) => variant).sort());
  const isAligned = earlier.every((results) => variantsOf(results) === variantsOf(now));
  const partsOf = (results: readonly Result[]) => groupBy(results, ({ variant }) => (isAligned ? variant : ""));
  const [partsBefore, partsNow] = [earlier.map(partsOf), partsOf(now)];

  for (const [variant, part] of partsNow) {
    const seen = partsBefore.map((parts) => parts.get(variant) ?? []);
    const wasSeen = ({ outcome }: Result) => seen.flat().some((result) => result.outcome === outcome);
    if (isFlaky(seen) ? part.every(wasSeen) : tally(seen[0] ?? []) === tally(part)) continue;
    const isOneOfMany = partsNow.size > 1 && variant !== "";
    return `${describeChange(seen[0] ?? [], part)}${isOneOfMany ? ` for \`${variant.trim()}\`` : ""}`;
  }
  return undefined;
}

function isFlaky(runs: readonly (readonly Result[])[]): boolean {
  return new Set(runs.map(tally)).size > 1;
}

function describeChange(before: readonly Result[], after: readonly Result[]): string {
  return `went from ${tally(before)} to ${tally(after)}`;
}

/** "passed", or "2 failed and 5 passed". */
function tally(results: readonly Result[]): string {
  if (results.length === 1) return results[0]?.outcome ?? "";
  const groups = groupBy(results.map(({ outcome }) => outcome).sort(), (outcome) => outcome);
  return [...groups].map(([outcome, all]) => `${all.length} ${outcome}`).join(" and ");
}
