import type { Tautology } from "../../facts/quality.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

const CAUSES: Readonly<Record<Tautology, string>> = {
  constant: "it holds whatever the code does",
  "self-comparison": "it compares a value with itself",
  length: "no length is negative",
  echo: "it only reads back what the test itself told or did to the mock",
  "mock-attribute": "a mock makes up any attribute, and that is always true. Use the `assert_…` method",
};

export const tautology: QualityRule = {
  name: "tautology",
  severity: "error",
  docs: `An assertion cannot fail: it is about a constant, compares a value with itself, asks for a length of at least 0, or
reads back what a mock was set up to give.

\`\`\`python
assert len(search("tea")) >= 0

prices.get.return_value = 4
assert prices.get("tea") == 4
\`\`\`

Such a test stays green whatever the code does. Assert on what the code under test returns or changes.

Two calls that are spelled alike are left alone, since they can differ. So is \`a == a\` where it tries a class's own
\`__eq__\`.`,

  *check({ inspector, tests }) {
    for (const { path, line, text, futile } of tests.flatMap(inspector.assertionsOf)) {
      if (futile) yield { path, line, message: `${code(text)} cannot fail: ${CAUSES[futile]}.` };
    }
  },
};
