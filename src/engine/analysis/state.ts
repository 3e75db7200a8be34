import { append, groupBy, lazy, memoize, unique } from "../collections.js";
import type { SharedState } from "../facts/fingerprint.js";
import type { TestPosition } from "../facts/outline.js";
import {
  contains,
  type GlobalChange,
  type NamedState,
  type SplitBlocker,
  type StateKind,
  type StateUse,
  stateKey,
} from "../facts/state.js";
import type { StoredFacts } from "../facts/stored-facts.js";
import type { Tie } from "../model/suite.js";
import { leakedOverrides, sharedByLeaks } from "./leaks.js";
import { describeBlocker, describeState } from "./state-wording.js";

type CollectedTest = TestPosition & { readonly id: string };

export interface StateAnalysis {
  /** Why the test must stay in one file with others. Reads only the facts of that file. */
  tiesOf(test: CollectedTest): readonly Tie[];
  /** The state whose users, and their order, a move must not change. */
  sharedStateOf(test: CollectedTest): readonly SharedState[];
  leaksOf(test: TestPosition): readonly GlobalChange["at"][];
}

/** All uses of one instance of state, in the order in which the tests run. */
interface StateGroup {
  readonly key: string;
  readonly uses: readonly StateUse[];
  readonly shared: SharedState;
}

/** Using one of these does not show that a test depends on what another test did with it. */
const UNCERTAIN: readonly StateKind[] = ["production-variable", "path", "port", "database"];

/**
 * Within a file, tests share any state that one of them may write. Across files every move changes the order, so
 * there only a visible write counts. `allTests` gives every collected test, in the order in which they run.
 */
export function analyseState(stored: StoredFacts, allTests: () => readonly CollectedTest[]): StateAnalysis {
  const facts = stored.perTest(stored.reader.state);
  const { globalsLifetime } = stored.reader;
  const files = lazy(() => groupBy(allTests(), ({ path }) => path));
  const testsIn = (path: string) => files().get(path) ?? [];

  const groupsInFile = memoize((path: string) => {
    const groups = groupUses(testsIn(path), facts.stateUses, ({ state }) => !UNCERTAIN.includes(state.kind));
    return byTest(
      groups.filter(({ uses }) => uses.some(({ access }) => access !== "read") && uses.some(({ isReset }) => !isReset)),
    );
  });
  const groupsInSuite = lazy(() => {
    const usesOf = (test: TestPosition) => facts.stateUses(test).filter(({ lifetime }) => lifetime === "run");
    const groups = groupUses(allTests(), usesOf, ({ isInOwnFile = false }) => isInOwnFile);
    return byTest(groups.filter(({ uses }) => uses.some(({ access }) => access === "write")));
  });

  const leaksAmong = (tests: readonly CollectedTest[]) =>
    byTest(sharedByLeaks(facts, tests, globalsLifetime).map((leak) => groupOf(leak.state, leak.tests, [], false)));
  const leaksInFile = memoize((path: string) => leaksAmong(testsIn(path)));
  const leaksInSuite = lazy(() => leaksAmong(allTests()));

  const commonBlockers = memoize((path: string) => {
    const blockers = groupBy(testsIn(path).flatMap(facts.splitBlockers), blockerKey);
    return new Set([...blockers].flatMap(([key, same]) => (same.length > 1 ? key : [])));
  });

  return {
    tiesOf(test) {
      const { path, id } = test;
      if (testsIn(path).length < 2) return [];
      // Uncertain state that ends with the file is left to the proof, where a real run can clear it.
      const groups = [
        ...groupsInFile(path)(id).filter(({ shared }) => !shared.uncertain),
        ...(globalsLifetime === "run" ? leaksInFile(path)(id) : []),
      ];
      const blockers = facts.splitBlockers(test).filter((blocker) => commonBlockers(path).has(blockerKey(blocker)));
      return [
        ...blockers.map((blocker) => ({ id: blockerKey(blocker), reason: describeBlocker(blocker) })),
        ...groups.map(({ key, shared }) => ({ id: key, reason: `they share ${shared.label}` })),
      ];
    },
    sharedStateOf(test) {
      const { path, id } = test;
      const inSuite = facts.stateUses(test).some(({ lifetime }) => lifetime === "run") ? groupsInSuite()(id) : [];
      const inFile = groupsInFile(path)(id).filter(
        ({ key, uses }) =>
          uses.some(({ lifetime, isInOwnFile }) => lifetime === "file" || isInOwnFile) &&
          !inSuite.some((group) => group.key === key),
      );
      const leaks = globalsLifetime === "run" ? leaksInSuite() : leaksInFile(path);
      return [...inFile, ...inSuite, ...leaks(id)].map(({ shared }) => shared);
    },
    leaksOf: (test) => leakedOverrides(facts, test).map(({ at }) => at),
  };
}

function blockerKey(blocker: SplitBlocker): string {
  return JSON.stringify(blocker);
}

/** A group is certain if one of its uses is. */
function groupUses(
  tests: readonly CollectedTest[],
  usesOf: (test: TestPosition) => readonly StateUse[],
  isCertain: (use: StateUse) => boolean,
): StateGroup[] {
  const all = tests.flatMap((test) => usesOf(test).map((use) => ({ test, use })));
  const paths = all.filter(({ use }) => use.state.kind === "path");
  return [...groupBy(all, ({ use }) => stateKey(use.state)).values()].flatMap((exact) => {
    const state = exact[0]?.use.state;
    if (!state) return [];
    // A test that uses a file also uses the folders around it.
    const members = state.kind === "path" ? paths.filter(({ use }) => contains(state, use.state)) : exact;
    const [users, uses] = [unique(members.map(({ test }) => test)), members.map(({ use }) => use)];
    return users.length > 1 ? groupOf(state, users, uses, uses.some(isCertain)) : [];
  });
}

function groupOf(
  state: NamedState,
  tests: readonly CollectedTest[],
  uses: readonly StateUse[],
  isCertain: boolean,
): StateGroup {
  const shared = { label: describeState(state), tests: tests.map(({ id }) => id), uncertain: !isCertain };
  return { key: stateKey(state), uses, shared };
}

/** Finds the groups of a test by its id. */
function byTest(groups: readonly StateGroup[]): (id: string) => readonly StateGroup[] {
  const index = new Map<string, StateGroup[]>();
  for (const group of groups) for (const id of group.shared.tests) append(index, id, group);
  return (id) => index.get(id) ?? [];
}
