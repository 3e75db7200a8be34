import { agreedTier, commonest } from "../analysis/verdict.js";
import { compareText, groupBy, memoize } from "../collections.js";
import { homeTier } from "../layouts/places.js";
import type { Suite } from "../model/language.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import { folderOf, join, nameOf } from "../tree/paths.js";
import { code, count, listed } from "../words.js";

/** The tests of a file that share a subject, and the path of the file that the subject would have. */
export interface SubjectGroup {
  readonly subject: readonly string[];
  readonly path: string;
  readonly tests: readonly PlacedTest[];
}

/** Whether the file is split, merged and named by subject: it lies rightly in integration or e2e, and is not exempt. */
export function goesBySubject(file: PlannedFile): boolean {
  const home = homeTier(file);
  return (home === "integration" || home === "e2e") && (agreedTier(file.tests) ?? home) === home && !isScenario(file);
}

export function isScenario(file: PlannedFile): boolean {
  return file.tests.some(({ origin }) => origin.scenario);
}

/** Largest first. Among equals, the one that the file is named after comes first, and then the alphabet decides. */
export function subjectsOf(file: PlannedFile, suite: Suite): SubjectGroup[] {
  const named = file.tests.filter(({ verdict }) => verdict.subject.length > 0);
  const isOwn = (group: SubjectGroup) => Number(group.path === file.path);
  const pathOf = memoize((symbols: string) => pathFor(symbols.split("\0"), file, suite));
  return [...groupBy(named, ({ verdict }) => pathOf(verdict.subject.join("\0")))]
    .map(([path, tests]) => ({ subject: tests[0]?.verdict.subject ?? [], path, tests }))
    .sort((a, b) => b.tests.length - a.tests.length || isOwn(b) - isOwn(a) || compareText(a.path, b.path));
}

/** The subject whose name the file should take, or nothing if its name is in order. */
export function betterName(file: PlannedFile, suite: Suite): SubjectGroup | undefined {
  const [largest] = subjectsOf(file, suite);
  if (!largest || largest.path === file.path || largest.tests.length * 2 < file.tests.length) return undefined;
  const mentions = groupBy(
    file.tests.flatMap(({ verdict }) => verdict.subject),
    (symbol) => symbol,
  );
  const pair = commonest(new Map([...mentions].map(([symbol, all]) => [symbol, all.length])));
  return pathFor(pair, file, suite) === file.path ? undefined : largest;
}

/** "3 of 4 tests exercise `save`" */
export function subjectReason({ subject, tests }: SubjectGroup, file: PlannedFile): string {
  const share = tests.length === file.tests.length ? "" : `${tests.length} of `;
  const verb = tests.length === 1 ? "exercises" : "exercise";
  return `${share}${count(file.tests.length, "test")} ${verb} ${listed(subject.map(code))}`;
}

function pathFor(subject: readonly string[], file: PlannedFile, suite: Suite): string {
  const name = suite.fileName(subject, file.path);
  // A name that differs in letter case alone is the same file on many disks.
  return name.toLowerCase() === nameOf(file.path).toLowerCase() ? file.path : join(folderOf(file.path), name);
}
