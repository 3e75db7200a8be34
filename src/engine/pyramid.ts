import { filesAsWritten } from "./analysis/verdict.js";
import { memoize } from "./collections.js";
import type { Layout } from "./layouts/layout.js";
import { currentTier, keptBy } from "./layouts/places.js";
import type { Suite } from "./model/language.js";
import type { PlannedFile } from "./model/placement.js";
import type { Pyramid } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import type { Tier } from "./model/tier.js";

export function pyramidOf(suites: readonly Suite[], settings: Settings): Pyramid {
  const tests = suites.flatMap((suite) => countedTests(filesAsWritten(suite), suite.layout, settings));
  const counts = { unit: 0, integration: 0, e2e: 0, unsorted: 0 };
  for (const { current } of tests) counts[current ?? "unsorted"]++;
  const placed = tests.filter(({ current, needed }) => current === needed).length;
  return { counts, score: tests.length === 0 ? 1 : placed / tests.length };
}

/** For each test, the tier that it is in and the tier that it needs. Tests kept outside the tiers on purpose are left out. */
export function countedTests(
  files: readonly PlannedFile[],
  layout: Layout,
  settings: Settings,
): { current: Tier | undefined; needed: Tier }[] {
  const isKept = memoize(keptBy(settings.keep));
  return files.flatMap((file) =>
    file.tests.flatMap((test) => {
      const current = currentTier(layout, file, test);
      return current || !isKept(test.origin) ? { current, needed: test.verdict.tier } : [];
    }),
  );
}
