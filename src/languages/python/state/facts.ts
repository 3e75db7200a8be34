import type { SuiteReader } from "../../../engine/facts/reader.js";
import { casts } from "../discovery/test-setup.js";
import type { Needs } from "../semantics/needs.js";
import { leaksOf } from "./leaked-overrides.js";
import { sharedState } from "./sharing.js";
import { tiesOf } from "./ties.js";

export function stateReaders(needs: Needs): Pick<SuiteReader, "state" | "sharedStateOf"> {
  const { testAt } = needs.analysis.session;
  const castOf = casts(needs.analysis.session);
  const shared = sharedState(needs.analysis);
  const ties = tiesOf(needs, shared);
  return {
    state: {
      ties: (test) => ties(testAt(test)),
      leaks: (test) => leaksOf(needs.analysis.program, testAt(test), castOf(testAt(test))),
    },
    sharedStateOf: (test) => shared.sharingOf(testAt(test)),
  };
}
