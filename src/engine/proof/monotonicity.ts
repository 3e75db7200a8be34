import type { Objection, Suite } from "../model/language.js";
import { nameOfTest } from "../model/suite.js";
import { homeTier } from "../planning/places.js";
import { filesAsWritten } from "../planning/verdict.js";
import { code } from "../words.js";
import { newId, type Outcome } from "./outcome.js";

/** No test that lies in its tier ends up outside it, so the pyramid score cannot fall, for any set of groups. */
export function monotonicity(outcome: Outcome): Objection[] {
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
