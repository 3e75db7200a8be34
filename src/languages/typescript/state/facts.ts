import { memoize } from "../../../engine/collections.js";
import type { SharedState } from "../../../engine/facts/fingerprint.js";
import type { SuiteReader } from "../../../engine/facts/reader.js";
import type { Context } from "../context.js";
import { outlineOf } from "../discovery/outline.js";
import { scriptAt, testAt } from "../discovery/test-at.js";
import { idsOf } from "../discovery/titles.js";
import { leaksOf } from "./leaked-overrides.js";
import { sharingIn } from "./sharing.js";

export function stateReaders(context: Context): Pick<SuiteReader, "state" | "sharedStateOf"> {
  const sharedIn = memoize((path: string) => {
    const { tests } = outlineOf(context, scriptAt(context, path));
    const ids = idsOf(context, path, tests);
    return sharingIn(context, scriptAt(context, path)).map((shared) => {
      const state: SharedState = { ...shared, tests: shared.tests.map((test) => ids[tests.indexOf(test)] ?? "") };
      return { pieces: shared.tests, state };
    });
  });
  return {
    state: {
      leaks: (test) => leaksOf(context, testAt(context, test)),
      ties: (test) =>
        sharedIn(test.path).flatMap(({ pieces, state }, index) =>
          !state.uncertain && pieces.includes(testAt(context, test))
            ? { id: String(index), reason: `they share ${state.label}` }
            : [],
        ),
    },
    sharedStateOf: (test) =>
      sharedIn(test.path).flatMap(({ pieces, state }) => (pieces.includes(testAt(context, test)) ? state : [])),
  };
}
