import type { Assertion, Condition } from "../../facts/quality.js";
import type { QualityRule } from "../rule.js";

export const weakAssertion: QualityRule = {
  name: "weak-assertion",
  severity: "off",
  docs: `A test asserts only that a value has some type, or that there is a value.

\`\`\`python
assert total([1, 2]) is not None
\`\`\`

Almost any wrong result passes. Assert on the value.`,

  *check({ facts, tests }) {
    for (const test of tests) {
      const assertions = facts.assertionsOf(test);
      if (assertions.length === 0 || !assertions.every(isWeak)) continue;
      const message = "This test asserts only on a type, or that there is a value. Assert on the value.";
      yield { ...facts.extentOf(test), message };
    }
  },
};

function isWeak({ kind, conditions }: Assertion): boolean {
  return kind === "value" && conditions.length > 0 && conditions.every(checksTypeOrPresence);
}

function checksTypeOrPresence({ relation, operands: [, right] }: Condition): boolean {
  if (relation === "!=") return right?.value === "null";
  return relation === "has type" || relation === "not null" || relation === "defined";
}
