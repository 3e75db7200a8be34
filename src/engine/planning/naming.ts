import { agreedTier, topTwoSymbols } from "../analysis/verdict.js";
import { compareText, groupBy, memoize } from "../collections.js";
import type { Layout } from "../layouts/layout.js";
import { currentTier, placeOf } from "../layouts/places.js";
import type { Suite } from "../model/language.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import { nameOf } from "../tree/paths.js";
import { code, count, listed } from "../words.js";

/** The tests of a file that share a subject, and the path of a file named after that subject. */
export interface SubjectGroup {
  readonly subject: readonly string[];
  readonly path: string;
  readonly tests: readonly PlacedTest[];
}

/** Whether the file is split, merged and named by subject: it is correctly in integration or e2e, and not a scenario. */
export function isNamedBySubject(file: PlannedFile, layout: Layout): boolean {
  const current = currentTier(layout, file);
  if (!current || current === "unit" || isScenario(file)) return false;
  return (agreedTier(file.tests) ?? current) === current;
}

export function isScenario(file: PlannedFile): boolean {
  return file.tests.some(({ origin }) => origin.scenario);
}

/** Sorted by size, largest first. On a tie, the subject that the file is named after wins, then alphabetical order. */
export function subjectsOf(file: PlannedFile, suite: Suite): SubjectGroup[] {
  const named = file.tests.filter(({ verdict }) => verdict.subject.length > 0);
  const isOwn = (group: SubjectGroup) => Number(group.path === file.path);
  const pathOf = memoize((symbols: string) => pathFor(symbols.split("\0"), file, suite));
  return [...groupBy(named, ({ verdict }) => pathOf(verdict.subject.join("\0")))]
    .map(([path, tests]) => ({ subject: tests[0]?.verdict.subject ?? [], path, tests }))
    .sort((a, b) => b.tests.length - a.tests.length || isOwn(b) - isOwn(a) || compareText(a.path, b.path));
}

/** The subject that the file should be named after. Undefined if its name is fine. */
export function preferredName(file: PlannedFile, suite: Suite): SubjectGroup | undefined {
  const [largest] = subjectsOf(file, suite);
  if (!largest || largest.path === file.path || largest.tests.length * 2 < file.tests.length) return undefined;
  const symbols = file.tests.flatMap(({ verdict }) => verdict.subject);
  const mentions = groupBy(symbols, (symbol) => symbol);
  const pair = topTwoSymbols(new Map([...mentions].map(([symbol, all]) => [symbol, all.length])));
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
  // A name that differs only in letter case is the same file on many file systems.
  return name.toLowerCase() === nameOf(file.path).toLowerCase()
    ? file.path
    : suite.layout.pathWithName(placeOf(file), name);
}
