import { unique } from "../../collections.js";
import type { Assertion, Condition } from "../../facts/quality.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";
import { expectedValues, whyAlwaysTrue } from "./tautology.js";

export const zeroValueTest: QualityRule = {
  name: "zero-value-test",
  severity: "warning",
  docs: `A test only repeats a declared default, or only tests the standard library.

\`\`\`python
def test_retries():
    assert Settings().retries == 3  # the class says \`retries: int = 3\`
\`\`\`

It fails only when someone edits the declaration, and they then edit the test to match. Test what the value does.

A test with any other assertion is not reported. Neither is one for a class that computes or validates its fields, or
for a module constant without \`DEFAULT\` in its name.`,

  *check({ facts, tests }) {
    for (const test of tests) {
      const repeatedBy = (assertion: Assertion) => {
        if (assertion.conditions.length === 0 || whyAlwaysTrue(assertion)) return undefined;
        const [first, ...others] = assertion.conditions.map(repeatedDefault);
        if (first && others.every((other) => other === first)) return first;
        return facts.usesOnlyStandardLibrary(test) ? "the standard library" : undefined;
      };
      const [first, ...others] = unique(facts.assertionsOf(test).map(repeatedBy));
      if (!first || others.includes(undefined)) continue;
      const rest = others.length > 0 ? `, and ${others.length} more like it` : "";
      yield { ...facts.extentOf(test), message: `This test only checks ${first}${rest}.` };
    }
  },
};

function repeatedDefault(condition: Condition): string | undefined {
  const [operand] = expectedValues(condition).find(([read, value]) => read.declaredDefault?.value === value) ?? [];
  const declared = operand?.declaredDefault;
  return declared && `the declared default ${declared.kind === "field" ? "of " : ""}${code(declared.name)}`;
}
