import type { Objection } from "../model/language.js";
import type { TestFile } from "../model/suite.js";
import { compileParity } from "./compile-parity.js";
import { monotonicity } from "./monotonicity.js";
import type { SuiteChange } from "./outcome.js";
import { parity, sameFingerprints } from "./parity.js";
import { referenceParity } from "./references.js";

/**
 * The static proof: what speaks against the outcome. Idempotence is shown by the pipeline, which plans again.
 * Where a real run is to follow, it decides on what cannot be seen through.
 */
export function prove(outcome: SuiteChange, runFollows: boolean, suspects: readonly TestFile[]): Objection[] {
  // From cheap to costly: a result that is already refused needs no more, and only a sound one pays for all.
  const checks = [
    () => sameFingerprints(outcome, suspects),
    () => [...referenceParity(outcome), ...parity(outcome), ...monotonicity(outcome)],
    () => compileParity(outcome),
  ];
  for (const check of checks) {
    const objections = check().filter(({ uncertain }) => !(uncertain && runFollows));
    if (objections.length > 0) return objections;
  }
  return [];
}
