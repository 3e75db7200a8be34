import type { QualityRule } from "../rule.js";

export const callOnlyAssertions: QualityRule = {
  name: "call-only-assertions",
  severity: "warning",
  docs: `A test asserts only on how mocks were called.

\`\`\`python
def test_checkout():
    checkout(cart, mailer)
    mailer.send.assert_called_once()
\`\`\`

It checks how the code works and not what it produces: it fails on a harmless refactoring, and passes when the result
is wrong. Assert on the result too, or on the state of a fake.

A test with any other assertion is not reported. That includes an assertion in a helper and an expected error. Where
the call is the whole behaviour, as in a thin adapter, turn the rule off for that path.`,

  *check({ facts, tests }) {
    for (const test of tests) {
      const assertions = facts.assertionsOf(test);
      if (assertions.length === 0 || assertions.some(({ kind }) => kind !== "call")) continue;
      const message = "This test asserts only on how mocks were called. Assert on a result or a state too.";
      yield { ...facts.extentOf(test), message };
    }
  },
};
