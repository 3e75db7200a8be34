import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";
import { suppressionsAmong } from "../suppressions.js";

export const badSuppression = (isRule: (name: string) => boolean): QualityRule => ({
  name: "bad-suppression",
  severity: "warning",
  docs: `A \`fix-tests: ignore\` comment gives no reason, or does not name an existing rule.

It suppresses nothing until it has both.

\`\`\`python
from billing.money import _round_down  # fix-tests: ignore=private-imports the law fixes this rounding
\`\`\``,

  *check({ facts, paths }) {
    for (const { path, line, rules, reason } of suppressionsAmong(paths.flatMap(facts.directivesIn))) {
      const unknown = rules.find((name) => !isRule(name));
      if (unknown) yield { path, line, about: unknown, message: `There is no rule ${code(unknown)}.` };
      else if (rules.length === 0 || !reason) {
        yield { path, line, message: "This comment needs a rule and a reason: `fix-tests: ignore=RULE REASON`." };
      }
    }
  },
});
