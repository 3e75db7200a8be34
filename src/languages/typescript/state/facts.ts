import type { SuiteReader } from "../../../engine/facts/reader.js";
import type { NamedState, StateUse } from "../../../engine/facts/state.js";
import type { Context } from "../context.js";
import type { OutlineItem } from "../discovery/outline.js";
import { testAt } from "../discovery/outline.js";
import { snapshotsOf } from "../discovery/snapshots.js";
import { isFocused } from "../discovery/titles.js";
import { perCodebase } from "../resolve/codebase.js";
import { sourceOf } from "../syntax/source.js";
import { fixtureUses } from "./fixtures.js";
import { changesFor } from "./global-changes.js";
import { globalReadsOf } from "./global-reads.js";
import { globalRestoresOf } from "./global-restores.js";
import { resourceUses, setupUses } from "./resources.js";
import { variableUses } from "./variables.js";

export function stateReaders(context: Context): Pick<SuiteReader, "state" | "globalsLifetime"> {
  const finders = [variableUses, fixtureUses, setupUses, resourceUses, runnerUses];
  return {
    globalsLifetime: "file",
    state: {
      stateUses: (test) => finders.flatMap((find) => find(context, testAt(context, test))),
      globalChanges: (test) => changesFor(context, testAt(context, test)).map(({ fact }) => fact),
      globalRestores: (test) => globalRestoresOf(context, testAt(context, test)),
      globalReads: (test) => globalReadsOf(context, testAt(context, test)),
      splitBlockers: () => [],
    },
  };
}

/** The state that the runner keeps for a file: its snapshot counters, and whether it has a `.only`. */
function runnerUses(context: Context, test: OutlineItem): StateUse[] {
  const source = sourceOf(test.node);
  const snapshots = (snapshotsOf(context, source)?.entries ?? []).flatMap(({ owners }, index): NamedState[] =>
    owners.length > 1 && owners.includes(test) ? [{ kind: "snapshot-name", key: [String(index)] }] : [],
  );
  const focus: NamedState[] = hasFocus(context, source) ? [{ kind: "focus", key: [] }] : [];
  return [...snapshots, ...focus].map((state) => ({ state, lifetime: "file", access: "write" }));
}

const hasFocus = perCodebase(isFocused);
