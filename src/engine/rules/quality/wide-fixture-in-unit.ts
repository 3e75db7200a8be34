import { groupBy } from "../../collections.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";
import { liesIn } from "../tiers.js";

export const wideFixtureInUnit: QualityRule = {
  name: "wide-fixture-in-unit",
  severity: "off",
  docs: `A unit test uses a fixture that outlives it, or a \`beforeAll\` hook.

Tests that share an object can come to depend on their order, and what a unit test needs should be cheap enough to make
anew. Autouse fixtures are left alone. A fixture is reported once in each file, at the first test that uses it.`,

  *check({ inspector, files }) {
    const isUnit = liesIn("unit", files);
    for (const { tests } of files.filter(({ path }) => isUnit(path))) {
      const uses = tests.flatMap((test) => inspector.wideSetupOf(test).map(({ text }) => ({ test, text })));
      for (const [name, [first]] of groupBy(uses, ({ text }) => text)) {
        const message = `This unit test shares ${code(name)} with other tests. Set it up for each test.`;
        if (first) yield { ...inspector.extentOf(first.test), about: name, isOncePerFile: true, message };
      }
    }
  },
};
