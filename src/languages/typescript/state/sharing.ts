import type { Context } from "../context.js";
import { perCodebase } from "../resolve/codebase.js";
import { outlineOf } from "../structure/outline.js";
import { snapshotsOf } from "../structure/snapshots.js";
import { isFocused } from "../structure/titles.js";
import type { Source } from "../syntax/source.js";
import { sharedFixtures } from "./fixtures.js";
import { leaks } from "./leaks.js";
import { sharedPlaces, sharedSetUp } from "./resources.js";
import type { Shared } from "./shared.js";
import { sharedVariables } from "./variables.js";

/** All that the tests of a file share. */
export const sharingIn: (context: Context, source: Source) => readonly Shared[] = perCodebase((context, source) => {
  const { tests } = outlineOf(context, source);
  if (tests.length < 2) return [];
  // Tests with one title number their snapshots through.
  const entries = snapshotsOf(context, source)?.entries ?? [];
  return [
    ...[sharedVariables, sharedFixtures, sharedSetUp, sharedPlaces, leaks].flatMap((find) => find(context, tests)),
    ...entries.map(({ owners }) => ({ label: "the name of their snapshots", tests: owners, unseen: false })),
    ...(isFocused(context, source) ? [{ label: "a `.only`", tests, unseen: false }] : []),
  ].filter((shared) => shared.tests.length > 1);
});
