import type { Finding } from "./finding.js";
import type { HeldBack, Op } from "./op.js";
import type { Tier } from "./tier.js";

// Reports are plain data: `--format json` prints them as they are.

export interface FixReport {
  readonly schemaVersion: 1;
  /** Every step, in order. */
  readonly ops: readonly Op[];
  /** The net result of the ops. */
  readonly moves: readonly Move[];
  /** Ops that share files. Each group can be made without the others. */
  readonly groups: readonly Group[];
  /** How many files a later batch still has to sort, where `maxFiles` cut this one short. */
  readonly remaining: number;
  readonly heldBack: readonly HeldBack[];
  /** What is left for a person, at the paths after the moves. */
  readonly findings: readonly Finding[];
  readonly tests: readonly TestOutcome[];
  readonly pyramid: { readonly before: Pyramid; readonly after: Pyramid };
  readonly proof: Proof;
}

export interface CheckReport {
  readonly schemaVersion: 1;
  readonly findings: readonly Finding[];
  readonly tests: readonly TestOutcome[];
  readonly pyramid: Pyramid;
  /** How many more findings the baseline excuses, if any. */
  readonly excused?: number | undefined;
  /** Present after `--fix`. `findings` are then those that are left. */
  readonly mending?: AutofixReport | undefined;
}

export interface AutofixReport {
  /** At their lines before the fix. */
  readonly fixed: readonly Finding[];
  /** Fixes that were tried and not kept. */
  readonly refused: readonly (Finding & { readonly reason: string })[];
}

/** The tests of one file that end up in another. */
export interface Move {
  readonly from: string;
  readonly to: string;
  readonly tests: number;
  readonly reasons: readonly string[];
}

export interface Group {
  /** The files, as they were before, whose tests it moves. As a scope they select this group. */
  readonly paths: readonly string[];
  readonly ops: readonly Op[];
}

export interface TestOutcome {
  readonly from: string;
  readonly to: string;
  readonly tier: Tier;
  readonly evidence: readonly string[];
  readonly subject: readonly string[];
}

export interface Pyramid {
  /** How many tests are in each tier, and in none. Unit tests beside their source count as unit. */
  readonly counts: Readonly<Record<Tier | "unsorted", number>>;
  /** The share of tests that are in the right tier, from 0 to 1. */
  readonly score: number;
}

export interface Proof {
  readonly level: "static" | "run";
  readonly parity: Property;
  readonly compileParity: Property;
  readonly idempotence: Property;
  readonly monotonicity: Property;
}

export interface Property {
  readonly holds: boolean;
  /** What was compared, with figures. */
  readonly detail: string;
}
