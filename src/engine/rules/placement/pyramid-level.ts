import { agreedTier, tierEvidence, tierReason } from "../../analysis/verdict.js";
import { groupBy } from "../../collections.js";
import { currentTier, placeOf } from "../../layouts/places.js";
import { nameOfTest } from "../../model/suite.js";
import { code, listed } from "../../words.js";
import type { PlacementRule } from "../rule.js";

export const pyramidLevel: PlacementRule = {
  name: "pyramid-level",
  severity: "error",
  docs: `A test is not in the folder of its tier.

People who run \`unit/\` expect no I/O, and people who look for the slow tests expect them in one place.
\`fix-tests fix\` moves a file whose tests all have the same tier. With \`--mixed split\`, it also divides mixed files.
To override a verdict, put the comment \`fix-tests: tier=unit\` (or another tier) on the test.`,

  *check(planner) {
    const { layout, suite } = planner;
    for (const file of planner.files()) {
      const misplaced = file.tests.filter((test) => test.verdict.tier !== currentTier(layout, file, test));
      const [first] = misplaced;
      if (!first) continue;
      const at = { path: file.path, line: first.test.line };
      const tier = agreedTier(file.tests);
      if (tier) {
        const place = placeOf(file);
        const message =
          `This file is ${layout.describePlace(place)}. Its tests are ${tier} tests (${tierEvidence(file.tests)}), ` +
          `so it should be ${layout.describeTier(place, tier, suite)}.`;
        yield { ...at, message };
        continue;
      }
      const tiers = [...groupBy(file.tests, ({ verdict }) => verdict.tier)];
      const mix = listed(tiers.map(([tier, tests]) => `${tests.length} ${tier}`));
      const example = misplaced.find(({ verdict }) => verdict.tier !== "unit") ?? first;
      const why = `${code(nameOfTest(example.test.id))} is ${tierReason([example])}`;
      const advice =
        planner.settings.mixed === "split"
          ? "Divide it by hand."
          : "The setting `mixed: split` (or `--mixed split`) divides it.";
      yield { ...at, line: example.test.line, message: `This file mixes ${mix} tests; ${why}. ${advice}` };
    }
  },
};
