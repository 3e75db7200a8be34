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

It pins how the code works rather than what comes of it: it fails on a harmless refactoring, and passes when the result
is wrong. Assert on the result too, or on the state of a fake.

Any other assertion clears the test, also one in a helper, or an expected error. Where the call is the whole of the
behaviour, as in a thin adapter, turn the rule off for that path.`,

  *check({ inspector, tests }) {
    for (const test of tests) {
      const assertions = inspector.assertionsOf(test);
      if (assertions.length === 0 || assertions.some(({ kind }) => kind !== "call")) continue;
      const message = "This test asserts only on how mocks were called. Assert on a result or a state too.";
      yield { ...inspector.extentOf(test), message };
    }
  },
};
