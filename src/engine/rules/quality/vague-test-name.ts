import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

const EMPTY_WORDS: ReadonlySet<string> = new Set(
  `a b c x all bar basic basics baz case correct correctly as expected fine foo func function functionality good happy
  is it main method misc my ok one other pass passes path properly should simple some something stuff success test
  tests the thing things this three two work working works`.split(/\s+/),
);

export const vagueTestName: QualityRule = {
  name: "vague-test-name",
  severity: "off",
  docs: `A test's name says nothing: \`test_1\`, \`test_basic\`, \`it("works")\`.

A failing run shows the name, so it should say what should happen, and when.`,

  *check({ facts, tests }) {
    for (const test of tests) {
      const name = test.id.slice(test.id.lastIndexOf("::") + 2);
      const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
      const words = spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
      // A title with a placeholder gets its words from a table.
      if (/[%$]/.test(name) || !words.every((word) => EMPTY_WORDS.has(word))) continue;
      yield { ...facts.extentOf(test), message: `The name ${code(name)} does not say what should happen.` };
    }
  },
};
