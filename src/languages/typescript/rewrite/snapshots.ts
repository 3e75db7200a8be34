import { compareText } from "../../../engine/collections.js";
import { encode } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import type { Codebase } from "../resolve/codebase.js";
import type { Piece } from "../structure/outline.js";
import { snapshotsOf } from "../structure/snapshots.js";
import type { Source } from "../syntax/source.js";

/** The tests that a file gives to one destination. */
export interface Share {
  readonly source: Source;
  readonly tests: readonly Piece[];
  /** It takes what belongs to no test. */
  readonly isHeir: boolean;
}

/** The `.snap` file of a destination, if its tests have any entries. */
export function snapshotFor(code: Codebase, shares: readonly Share[]): Blob | undefined {
  const taken = shares.flatMap(({ source, tests, isHeir }) => {
    const snapshots = snapshotsOf(code, source);
    const entries = snapshots?.entries.filter(({ owners: [owner] }) => (owner ? tests.includes(owner) : isHeir));
    return snapshots && entries && (entries.length > 0 || (isHeir && snapshots.entries.length === 0))
      ? { snapshots, entries }
      : [];
  });
  const [first] = taken;
  if (!first) return undefined;
  const { source, head, entries: all } = first.snapshots;
  if (taken.length === 1 && first.entries.length === all.length) return source.blob;
  const entries = taken.flatMap(({ entries }) => entries);
  if (taken.length > 1) entries.sort((a, b) => compareText(naturalKey(a.key), naturalKey(b.key)));
  return encode(`${[head, ...entries.map(({ text }) => text)].filter(Boolean).join("\n\n")}\n`, source.saving);
}

/** Both runners write entries in natural order, with 2 before 10. */
function naturalKey(key = ""): string {
  return key.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
}
