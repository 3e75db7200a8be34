import { unique } from "../../collections.js";
import type { QualityRule } from "../rule.js";

export const zeroValueTest: QualityRule = {
  name: "zero-value-test",
  severity: "warning",
  docs: `A test only repeats a declared default, or only tries the standard library.

\`\`\`python
def test_retries():
    assert Settings().retries == 3  # the class says \`retries: int = 3\`
\`\`\`

It fails only when someone edits the declaration, who then edits the test to match. Test what the value brings about.

One assertion of any other kind clears the test, and so does a class that computes or checks its fields.`,

  *check({ inspector, tests }) {
    for (const test of tests) {
      const repeated = inspector.assertionsOf(test).map(({ repeats }) => repeats);
      if (repeated.length === 0 || !repeated.every((phrase) => phrase !== undefined)) continue;
      const [first, ...others] = unique(repeated);
      const rest = others.length > 0 ? `, and ${others.length} more of the kind` : "";
      yield { ...inspector.extentOf(test), message: `This test only repeats ${first}${rest}.` };
    }
  },
};
