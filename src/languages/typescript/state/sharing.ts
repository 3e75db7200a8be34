import type { Context } from "../context.js";
import { outlineOf } from "../discovery/outline.js";
import { snapshotsOf } from "../discovery/snapshots.js";
import { isFocused } from "../discovery/titles.js";
import { perCodebase } from "../resolve/codebase.js";
import type { ScriptSource } from "../syntax/source.js";
import { sharedFixtures } from "./fixtures.js";
import { leaks } from "./leaks.js";
import { sharedPlaces, sharedSetUp } from "./resources.js";
import type { Shared } from "./shared.js";
import { sharedVariables } from "./variables.js";

/** All that the tests of a file share. */
export const sharingIn: (context: Context, source: ScriptSource) => readonly Shared[] = perCodebase(
  (context, source) => {
    const { tests } = outlineOf(context, source);
    if (tests.length < 2) return [];
    // Tests with one title number their snapshots through.
    const entries = snapshotsOf(context, source)?.entries ?? [];
    return [
      ...[sharedVariables, sharedFixtures, sharedSetUp, sharedPlaces, leaks].flatMap((find) => find(context, tests)),
      ...entries.map(({ owners }) => ({ label: "the name of their snapshots", tests: owners, uncertain: false })),
      ...(isFocused(context, source) ? [{ label: "a `.only`", tests, uncertain: false }] : []),
    ].filter((shared) => shared.tests.length > 1);
  },
);
