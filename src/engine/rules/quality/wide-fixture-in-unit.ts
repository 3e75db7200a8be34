import { uniqueBy } from "../../collections.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";
import { isInTier } from "../tiers.js";

export const wideFixtureInUnit: QualityRule = {
  name: "wide-fixture-in-unit",
  severity: "off",
  docs: `A unit test uses a fixture that lasts longer than the test, or a \`beforeAll\` hook.

Tests that share an object can start to depend on their order. What a unit test needs should be cheap enough to create
for each test. Autouse fixtures are not reported. A fixture is reported once in each file, at the first test that uses it.`,

  *check({ suite, facts, files }) {
    const isUnit = isInTier("unit", files, suite.layout);
    for (const { tests } of files.filter(({ path }) => isUnit(path))) {
      const uses = tests.flatMap((test) => facts.sharedSetupOf(test).map(({ text }) => ({ test, text })));
      for (const { test, text } of uniqueBy(uses, ({ text }) => text)) {
        const message = `This unit test shares ${code(text)} with other tests. Set it up for each test.`;
        yield { ...facts.extentOf(test), about: text, isOncePerFile: true, message };
      }
    }
  },
};
