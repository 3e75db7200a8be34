import { groupBy } from "../../collections.js";
import type { QualityRule } from "../rule.js";

export const tierMarker: QualityRule = {
  name: "tier-marker",
  severity: "warning",
  docs: `A test's tier mark, or its \`fix-tests: tier=\` comment, disagrees with its folder.

Selecting tests by mark and selecting them by folder then give different results. Correct the mark, or let
\`fix-tests fix\` move the test to the marked tier.`,

  *check({ suite, facts, files }) {
    for (const file of files) {
      const intended = suite.layout.intendedTierOf(file);
      if (!intended) continue;
      for (const [tier, [first, ...others]] of groupBy(file.tests, (test) => test.assess().declared)) {
        if (!first || !tier || tier === intended) continue;
        const who = others.length > 0 ? `This test and ${others.length} more are` : "This test is";
        const message = `${who} marked ${tier}, but the file's path says ${intended}.`;
        yield { ...facts.extentOf(first), about: tier, isOncePerFile: true, message };
      }
    }
  },
};
