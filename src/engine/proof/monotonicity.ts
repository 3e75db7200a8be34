import { filesAsWritten } from "../analysis/verdict.js";
import { homeTier } from "../layouts/places.js";
import type { Objection, Suite } from "../model/language.js";
import { nameOfTest } from "../model/suite.js";
import { code } from "../words.js";
import { newId, type SuiteChange } from "./outcome.js";

/** No test that lies in its tier ends up outside it, so the pyramid score cannot fall, for any set of groups. */
export function monotonicity(outcome: SuiteChange): Objection[] {
  const placed = wellPlaced(outcome.after);
  return [...wellPlaced(outcome.before)]
    .filter((id) => !placed.has(newId(outcome, id)))
    .map((id) => ({
      tests: [id],
      reason: `${code(nameOfTest(id))} would no longer lie in its tier. Pin it with a \`fix-tests: tier=\` comment.`,
    }));
}

function wellPlaced(suite: Suite): Set<string> {
  return new Set(
    filesAsWritten(suite).flatMap((file) => {
      const home = homeTier(file);
      return file.tests.flatMap(({ test, verdict }) => (verdict.tier === home ? test.id : []));
    }),
  );
}
