import { groupBy } from "../../collections.js";
import { meantTier } from "../../layouts/places.js";
import type { QualityRule } from "../rule.js";

export const tierMarker: QualityRule = {
  name: "tier-marker",
  severity: "warning",
  docs: `A test's tier mark, or its \`fix-tests: tier=\` comment, disagrees with its folder.

\`pytest -m unit\` and \`pytest tests/unit\` then run different tests. Correct the mark, or let \`fix-tests fix\` move the
test to where the mark says.`,

  *check({ inspector, files }) {
    for (const file of files) {
      const folder = meantTier(file);
      if (!folder) continue;
      for (const [tier, [first, ...others]] of groupBy(file.tests, (test) => test.assess().declared)) {
        if (!first || !tier || tier === folder) continue;
        const who = others.length > 0 ? `This test and ${others.length} more are` : "This test is";
        const message = `${who} marked ${tier}, but the file lies in ${folder}.`;
        yield { ...inspector.extentOf(first), about: tier, isOncePerFile: true, message };
      }
    }
  },
};
