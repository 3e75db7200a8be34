import { filesAsWritten } from "./analysis/verdict.js";
import { homeTier, keptBy } from "./layouts/places.js";
import type { Suite } from "./model/language.js";
import type { Pyramid } from "./model/report.js";
import type { Settings } from "./model/settings.js";

/** Tests that are kept outside the tiers on purpose do not count. */
export function pyramidOf(suites: readonly Suite[], settings: Settings): Pyramid {
  const isKept = keptBy(settings.keep);
  const counts = { unit: 0, integration: 0, e2e: 0, unsorted: 0 };
  let [placed, total] = [0, 0];
  for (const file of suites.flatMap(filesAsWritten)) {
    const home = homeTier(file);
    const origin = file.tests[0]?.origin;
    if (!home && origin && isKept(origin)) continue;
    counts[home ?? "unsorted"] += file.tests.length;
    placed += file.tests.filter(({ verdict }) => verdict.tier === home).length;
    total += file.tests.length;
  }
  return { counts, score: total === 0 ? 1 : placed / total };
}
