import type { Objection } from "../model/language.js";
import type { TestFile } from "../model/suite.js";
import { compileParity } from "./compile-parity.js";
import { monotonicity } from "./monotonicity.js";
import { parity, sameFingerprints } from "./parity.js";
import { referenceParity } from "./references.js";
import type { SuiteChange } from "./suite-change.js";

/**
 * The static proof: the objections to a change. Idempotence is shown by `sortProject`, which plans again. If a real run
 * follows, uncertain objections are left to it.
 */
export function prove(outcome: SuiteChange, runFollows: boolean, suspects: readonly TestFile[]): Objection[] {
  // From cheap to costly, so that a refused result does not pay for the later checks.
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
