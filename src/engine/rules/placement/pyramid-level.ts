import { agreedTier, tierReason } from "../../analysis/verdict.js";
import { groupBy } from "../../collections.js";
import { homeTier } from "../../layouts/places.js";
import { nameOfTest } from "../../model/suite.js";
import { code, listed } from "../../words.js";
import type { PlacementRule } from "../rule.js";

export const pyramidLevel: PlacementRule = {
  name: "pyramid-level",
  severity: "error",
  docs: `A test lies outside the folder of its tier.

Whoever runs \`unit/\` expects no I/O, and whoever looks for the slow tests expects them all in one place.
\`fix-tests fix\` moves a file whose tests agree on the tier, and with \`--mixed split\` divides one whose tests do not.
To overrule a verdict, put the comment \`fix-tests: tier=unit\` (or another tier) on the test.`,

  *check(planner) {
    for (const file of planner.files()) {
      const home = homeTier(file);
      const misplaced = file.tests.filter(({ verdict }) => verdict.tier !== home);
      const [first] = misplaced;
      if (!first) continue;
      const at = { path: file.path, line: first.test.line };
      if (agreedTier(file.tests)) {
        const place = home ? `lies in ${home}` : "lies in no tier";
        yield { ...at, message: `This file ${place}, but its tests are ${tierReason(file.tests)}.` };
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
