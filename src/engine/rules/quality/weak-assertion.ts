import type { QualityRule } from "../rule.js";

export const weakAssertion: QualityRule = {
  name: "weak-assertion",
  severity: "off",
  docs: `A test asserts only that a value has some type, or that there is a value.

\`\`\`python
assert total([1, 2]) is not None
\`\`\`

Nearly any wrong result passes. Assert on the value.`,

  *check({ inspector, tests }) {
    for (const test of tests) {
      const assertions = inspector.assertionsOf(test);
      if (assertions.length === 0 || assertions.some(({ kind }) => kind !== "weak")) continue;
      const message = "This test asserts only on a type, or that there is a value. Assert on the value.";
      yield { ...inspector.extentOf(test), message };
    }
  },
};
