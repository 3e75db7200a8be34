import { compareText, memoize } from "../collections.js";
import { meantTier } from "../layouts/places.js";
import type { Suite } from "../model/language.js";
import type { PlacedTest, PlannedFile, Verdict } from "../model/placement.js";
import type { Assessment, Test, TestFile } from "../model/suite.js";
import { higherTier, lowerTier, type Tier } from "../model/tier.js";

/** The suite's files where they lie, each test with its verdict. */
export const filesAsWritten: (suite: Suite) => readonly PlannedFile[] = memoize(
  (suite: Suite) =>
    suite.files.map((file) => ({ path: file.path, tests: file.tests.map((test) => place(test, file)) })),
  new WeakMap(),
);

function place(test: Test, origin: TestFile): PlacedTest {
  return { test, origin, verdict: verdictOf(test.assess(), meantTier(origin)), flattened: false };
}

/** Evidence promotes a test. A demotion needs certainty, so within what is possible the authors' choice stands. */
export function verdictOf(assessment: Assessment, meant: Tier | undefined): Verdict {
  const { floor, declared } = assessment;
  // A language may work out the ceiling only when it is read, so it is read only where it can matter.
  const claimed = higherTier(floor, meant ?? floor);
  const tier = declared ?? (claimed === floor ? floor : higherTier(floor, lowerTier(claimed, assessment.ceiling)));
  const evidence = declared
    ? [`is declared ${declared}`]
    : tier === floor
      ? assessment.evidence
      : [`its authors put it in ${meant}, and it ${assessment.doubt ?? "cannot be shown to belong lower"}`];
  const subject = tier === "e2e" && assessment.command ? assessment.command : commonest(assessment.symbols);
  return { tier, evidence, subject };
}

/** The two symbols with the highest counts, in alphabetical order, which also settles ties. */
export function commonest(counts: ReadonlyMap<string, number>): string[] {
  const letters = (symbol: string) => symbol.replace(/^_+/, "").toLowerCase();
  const alphabetical = (a: string, b: string) => compareText(letters(a), letters(b)) || compareText(a, b);
  return [...counts]
    .sort(([a, timesA], [b, timesB]) => timesB - timesA || alphabetical(a, b))
    .slice(0, 2)
    .map(([symbol]) => symbol)
    .sort(alphabetical);
}

/** The tier of these tests, if they all have the same. */
export function agreedTier(tests: readonly PlacedTest[]): Tier | undefined {
  const tier = tests[0]?.verdict.tier;
  return tests.every(({ verdict }) => verdict.tier === tier) ? tier : undefined;
}

/** Why these tests, which agree on their tier, belong there. */
export function tierReason(tests: readonly PlacedTest[]): string {
  const evidence = tests.find(({ verdict }) => verdict.evidence.length > 0)?.verdict.evidence[0];
  return `${tests[0]?.verdict.tier}: ${evidence ?? "no I/O found"}`;
}
