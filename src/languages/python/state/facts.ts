import type { SuiteReader } from "../../../engine/facts/reader.js";
import type { Needs } from "../semantics/needs.js";
import { globalReaders } from "./global-changes.js";
import { splitBlockerFinder } from "./split-blockers.js";
import { stateUseFinder } from "./uses.js";

export function stateReaders(needs: Needs): Pick<SuiteReader, "state" | "globalsLifetime"> {
  const { testAt } = needs.analysis.session;
  const usesOf = stateUseFinder(needs.analysis);
  const { changesOf, restoresOf, readsOf } = globalReaders(needs.analysis);
  const blockersOf = splitBlockerFinder(needs);
  return {
    globalsLifetime: "run",
    state: {
      stateUses: (test) => usesOf(testAt(test)),
      globalChanges: (test) => changesOf(testAt(test)),
      globalRestores: (test) => restoresOf(testAt(test)),
      globalReads: (test) => readsOf(testAt(test)),
      splitBlockers: (test) => blockersOf(testAt(test)),
    },
  };
}
