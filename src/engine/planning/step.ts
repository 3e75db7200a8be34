import { connected, unique } from "../collections.js";
import type { Op } from "../model/op.js";
import type { Group } from "../model/report.js";
import { pathOfTest } from "../model/suite.js";

/** An op, with what is needed to trace a fault back to it. */
export interface PlanStep extends Op {
  /** The ids of the tests that it acts on. */
  readonly tests: readonly string[];
  /** The ids of the tests that it leaves behind or joins. */
  readonly otherTestsInFile: readonly string[];
  /** What it does to each of its tests, as a key under which it can be vetoed. */
  readonly action: string;
}

/** Steps that share files. Extracting to the same shared module does not join two groups. */
export function groupsOf(steps: readonly PlanStep[]): PlanStep[][] {
  return connected(steps, ({ kind, from, to }) => (kind === "extract" ? [from] : [from, to]));
}

/** The files whose tests the steps act on. */
export function originsOf(steps: readonly PlanStep[]): string[] {
  return unique(steps.flatMap(({ tests }) => tests.map(pathOfTest))).sort();
}

export function opOf({ kind, from, to, reason }: PlanStep): Op {
  return { kind, from, to, reason };
}

export function groupOf(steps: readonly PlanStep[]): Group {
  return { paths: originsOf(steps), ops: steps.map(opOf) };
}
