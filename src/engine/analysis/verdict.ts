import { compareText, memoize } from "../collections.js";
import type { Layout } from "../layouts/layout.js";
import type { Suite } from "../model/language.js";
import type { PlacedTest, PlannedFile, Verdict } from "../model/placement.js";
import type { Assessment, Test, TestFile } from "../model/suite.js";
import { higherTier, lowerTier, type Tier } from "../model/tier.js";

/** The suite's files at their current paths, with a verdict for each test. */
export const filesAsWritten: (suite: Suite) => readonly PlannedFile[] = memoize(
  ({ files, layout }: Suite) => files.map((file) => withVerdicts(file, layout)),
  new WeakMap(),
);

export function withVerdicts(origin: TestFile, layout: Layout): PlannedFile {
  const intended = layout.intendedTierOf(origin);
  const place = (test: Test) => ({ test, origin, verdict: verdictOf(test.assess(), intended), flattened: false });
  return { path: origin.path, tests: origin.tests.map(place) };
}

/** Evidence moves a test up. It moves down from the tier that its authors intended only if that is certainly too high. */
function verdictOf(assessment: Assessment, intended: Tier | undefined): Verdict {
  const { floor, declared } = assessment;
  // The ceiling may be computed lazily, so read it only when it can change the result.
  const claimed = higherTier(floor, intended ?? floor);
  const tier = declared ?? (claimed === floor ? floor : higherTier(floor, lowerTier(claimed, assessment.ceiling)));
  const subject = tier === "e2e" && assessment.command ? assessment.command : topTwoSymbols(assessment.symbols);
  if (declared) return { tier, evidence: [`is declared ${declared}`], subject };
  if (tier === floor) return { tier, evidence: assessment.evidence, subject };
  const doubt = assessment.doubt ?? "may need this tier";
  return { tier, evidence: [`its authors put it in ${intended}, and it ${doubt}`], subject };
}

/** The two symbols with the highest counts, in alphabetical order. Alphabetical order also breaks ties. */
export function topTwoSymbols(counts: ReadonlyMap<string, number>): string[] {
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

/** The tier that these tests share, with the reason: "unit: no I/O found". */
export function tierReason(tests: readonly PlacedTest[]): string {
  return `${tests[0]?.verdict.tier}: ${tierEvidence(tests)}`;
}

export function tierEvidence(tests: readonly PlacedTest[]): string {
  return tests.find(({ verdict }) => verdict.evidence.length > 0)?.verdict.evidence[0] ?? "no I/O found";
}
