import type { Objection } from "../model/language.js";
import { compileParity } from "./compile-parity.js";
import { monotonicity } from "./monotonicity.js";
import type { Outcome } from "./outcome.js";
import { parity } from "./parity.js";
import { referenceParity } from "./references.js";

/**
 * The static proof: all that speaks against the outcome. Idempotence is shown by the pipeline, which plans again.
 * Where a real run is to follow, it decides on what cannot be seen through.
 */
export function prove(outcome: Outcome, runFollows = false): Objection[] {
  const standing = (objections: Objection[]) => objections.filter(({ unseen }) => !(unseen && runFollows));
  const objections = standing([...referenceParity(outcome), ...parity(outcome), ...monotonicity(outcome)]);
  // Type-checking costs the most, and a result that is already refused does not need it.
  return objections.length > 0 ? objections : compileParity(outcome);
}
