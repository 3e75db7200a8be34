import type { SuiteReader } from "../../../engine/facts/reader.js";
import type { Slicer } from "../semantics/slicer.js";
import { globalReaders } from "./global-changes.js";
import { splitBlockerFinder } from "./split-blockers.js";
import { stateUseFinder } from "./uses.js";

export function stateReaders(slicer: Slicer): Pick<SuiteReader, "state" | "globalsLifetime"> {
  const { testAt } = slicer.analysis.session;
  const usesOf = stateUseFinder(slicer.analysis);
  const { changesOf, restoresOf, readsOf } = globalReaders(slicer.analysis);
  const blockersOf = splitBlockerFinder(slicer);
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
