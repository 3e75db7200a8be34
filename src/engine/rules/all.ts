import { PLACEMENT_RULES } from "./placement/all.js";
import { autousePlacement } from "./quality/autouse-placement.js";
import { badSuppression } from "./quality/bad-suppression.js";
import { callOnlyAssertions } from "./quality/call-only-assertions.js";
import { duplicateTests } from "./quality/duplicate-tests.js";
import { fakeDrift } from "./quality/fake-drift.js";
import { leakedOverride } from "./quality/leaked-override.js";
import { loopScopeMismatch } from "./quality/loop-scope-mismatch.js";
import { mockInE2e } from "./quality/mock-in-e2e.js";
import { mockWithoutSpec } from "./quality/mock-without-spec.js";
import { patchInUnit } from "./quality/patch-in-unit.js";
import { patchOutlived } from "./quality/patch-outlived.js";
import { perfTestInParallel } from "./quality/perf-test-in-parallel.js";
import { privateImports } from "./quality/private-imports.js";
import { syncMockAwaited } from "./quality/sync-mock-awaited.js";
import { tautology } from "./quality/tautology.js";
import { testMirror } from "./quality/test-mirror.js";
import { tierMarker } from "./quality/tier-marker.js";
import { unconfiguredAsyncMock } from "./quality/unconfigured-async-mock.js";
import { vagueTestName } from "./quality/vague-test-name.js";
import { weakAssertion } from "./quality/weak-assertion.js";
import { wideFixtureInUnit } from "./quality/wide-fixture-in-unit.js";
import { xdistGroupIgnored } from "./quality/xdist-group-ignored.js";
import { xdistMockMemory } from "./quality/xdist-mock-memory.js";
import { zeroValueTest } from "./quality/zero-value-test.js";
import type { QualityRule, Rule } from "./rule.js";

export const QUALITY_RULES: readonly QualityRule[] = [
  tautology,
  zeroValueTest,
  duplicateTests,
  privateImports,
  callOnlyAssertions,
  unconfiguredAsyncMock,
  syncMockAwaited,
  patchOutlived,
  fakeDrift,
  autousePlacement,
  xdistGroupIgnored,
  perfTestInParallel,
  loopScopeMismatch,
  leakedOverride,
  tierMarker,
  badSuppression(isRule),
  weakAssertion,
  mockWithoutSpec,
  patchInUnit,
  mockInE2e,
  wideFixtureInUnit,
  testMirror,
  vagueTestName,
  xdistMockMemory,
];

export const RULES: readonly Rule[] = [...PLACEMENT_RULES, ...QUALITY_RULES];

export function ruleNamed(name: string): Rule | undefined {
  return RULES.find((rule) => rule.name === name);
}

function isRule(name: string): boolean {
  return ruleNamed(name) !== undefined;
}
