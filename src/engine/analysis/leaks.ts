import { append } from "../collections.js";
import type { TestPosition } from "../facts/outline.js";
import type { TestReaders } from "../facts/reader-types.js";
import {
  contains,
  type GlobalChange,
  type GlobalRestore,
  type NamedState,
  type StateFacts,
  type StateId,
  type StateKind,
  type StateLifetime,
  stateKey,
} from "../facts/state.js";

type Facts = TestReaders<StateFacts>;

const OVERRIDES: readonly StateKind[] = ["environment", "environment-stub", "dependency-override"];

/** The overrides that the test certainly leaves behind. For findings, so any sign of a restore clears one. */
export function leakedOverrides(facts: Facts, test: TestPosition): GlobalChange[] {
  return facts
    .globalChanges(test)
    .filter(({ state, by }) => OVERRIDES.includes(state.kind) && (by === "test" || by === "setup"))
    .filter((change) => !change.mayBeRestore && isRestored(facts, test, change) === "no");
}

/**
 * Each leak with the tests that leave it and those that can see it. For the proof, so only a certain restore clears a
 * change. `tests` are in the order in which they run.
 */
export function sharedByLeaks<Test extends TestPosition>(
  facts: Facts,
  tests: readonly Test[],
  lifetime: StateLifetime,
): { state: NamedState; tests: Test[] }[] {
  const leaks = tests.flatMap((test, index) =>
    facts
      .globalChanges(test)
      // Set-up that leaks into other files is not covered: see docs/proof.md.
      .filter((change) => (lifetime === "file" || change.by === "test") && isRestored(facts, test, change) !== "yes")
      .map((change) => ({ change, index })),
  );
  if (leaks.length === 0) return [];

  const readers = new Map<string, number[]>();
  for (const [index, test] of tests.entries()) {
    for (const { state, isReset } of facts.globalReads(test)) if (!isReset) append(readers, stateKey(state), index);
  }
  const groups = new Map<string, { state: NamedState; members: Set<number> }>();
  for (const { change, index } of leaks) {
    const key = stateKey(change.state);
    const affected = readers.get(key)?.filter((other) => other !== index && reaches(change, lifetime, other > index));
    if (!affected?.length) continue;
    const group = groups.get(key) ?? { state: change.state, members: new Set() };
    for (const member of [index, ...affected]) group.members.add(member);
    groups.set(key, group);
  }
  return [...groups.values()].map(({ state, members }) => ({
    state,
    tests: tests.filter((_, index) => members.has(index)),
  }));
}

/** Whether a change matters to another test, given whether that one runs later. */
function reaches({ state, by }: GlobalChange, lifetime: StateLifetime, runsLater: boolean): boolean {
  // Files can run in any order, and the runner hoists a module mock above all tests.
  if (lifetime === "run" || by === "module" || state.kind === "module-mock") return true;
  // An assertion on a mock's calls also counts the calls of earlier tests.
  return state.kind === "mock-calls" ? !runsLater : runsLater;
}

function isRestored(facts: Facts, test: TestPosition, change: GlobalChange): "yes" | "maybe" | "no" {
  const { state, at, by, isInCleanupBlock } = change;
  const isExcepted = ({ except, isInProduction }: GlobalRestore) =>
    (isInProduction && by !== "production") ||
    (except?.path === at.path && except.start <= at.offset && at.offset < except.end);
  const restores = facts
    .globalRestores(test)
    .filter((restore) => mayOverlap(restore.state, state) && !isExcepted(restore));
  if (restores.length === 0) return "no";
  return isInCleanupBlock || restores.some((restore) => restore.isCertain && contains(restore.state, state))
    ? "yes"
    : "maybe";
}

function mayOverlap(a: StateId, b: StateId): boolean {
  return (
    a.kind === b.kind && a.key.every((segment, index) => segment === null || segment === (b.key[index] ?? segment))
  );
}
