import { jest } from "./jest/runner.js";
import { pytest } from "./pytest/runner.js";
import type { Runner } from "./runner.js";
import { vitest } from "./vitest/runner.js";

/** If a project shows equal signs of two runners, the earlier one is used. */
export const RUNNERS: readonly Runner[] = [pytest, vitest, jest];

export function runnerNamed(name: string): Runner {
  const runner = RUNNERS.find((candidate) => candidate.name === name);
  if (!runner) throw new Error(`Unknown test runner: ${name}`);
  return runner;
}
