import { filesAsWritten } from "../analysis/verdict.js";
import { currentTier } from "../layouts/places.js";
import type { Objection, Suite } from "../model/language.js";
import { nameOfTest } from "../model/suite.js";
import { code } from "../words.js";
import { newId, type SuiteChange } from "./suite-change.js";

/** A test that is in the right tier must stay in it. The pyramid score then cannot fall, whichever groups are applied. */
export function monotonicity(outcome: SuiteChange): Objection[] {
  const placed = wellPlaced(outcome.after);
  return [...wellPlaced(outcome.before)]
    .filter((id) => !placed.has(newId(outcome, id)))
    .map((id) => ({
      tests: [id],
      reason: `${code(nameOfTest(id))} would no longer be in the right tier. Set its tier with a \`fix-tests: tier=\` comment.`,
    }));
}

function wellPlaced(suite: Suite): Set<string> {
  return new Set(
    filesAsWritten(suite).flatMap((file) =>
      file.tests
        .filter((placed) => placed.verdict.tier === currentTier(suite.layout, file, placed))
        .map(({ test }) => test.id),
    ),
  );
}
