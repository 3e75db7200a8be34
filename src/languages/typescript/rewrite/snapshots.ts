import { compareText, groupBy } from "../../../engine/collections.js";
import type { Objection, Rewrite } from "../../../engine/model/language.js";
import { encode } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import { snapshotPath, snapshotsOf } from "../discovery/snapshots.js";
import type { Codebase } from "../resolve/codebase.js";
import type { Transfer } from "./transfers.js";

/** Moves each entry of a `.snap` file along with its test. */
export function movedSnapshots(code: Codebase, transfers: readonly Transfer[]): Omit<Rewrite, "ids"> {
  const old = new Set(transfers.map(({ source }) => snapshotPath(source.path)).filter((path) => code.tree.has(path)));
  const changes = new Map<string, Blob | null>([...old].map((path) => [path, null]));
  const objections: Objection[] = [];
  for (const [path, arriving] of groupBy(transfers, ({ to }) => snapshotPath(to))) {
    const blob = snapshotFor(code, arriving);
    if (blob) changes.set(path, blob);
    if (code.tree.has(path) && !old.has(path)) {
      const reason = `\`${path}\` is left over from another test file. Delete it.`;
      objections.push({ tests: arriving.flatMap(({ ids }) => ids), reason });
    }
  }
  const carried = transfers
    .filter(({ isPrimary }) => isPrimary)
    .map(({ source, to }) => [snapshotPath(source.path), snapshotPath(to)] as const)
    .filter(([from, to]) => changes.get(from) === null && changes.get(to));
  return { changes, movedFiles: new Map(carried), objections };
}

/** The `.snap` file of a destination, if its tests have any entries. */
function snapshotFor(code: Codebase, arriving: readonly Transfer[]): Blob | undefined {
  const taken = arriving.flatMap(({ source, tests, isPrimary }) => {
    const snapshots = snapshotsOf(code, source);
    if (!snapshots) return [];
    const entries = snapshots.entries.filter(({ owners: [owner] }) => (owner ? tests.includes(owner) : isPrimary));
    return entries.length > 0 || (isPrimary && snapshots.entries.length === 0) ? { snapshots, entries } : [];
  });
  const [first] = taken;
  if (!first) return undefined;
  const { source, head, entries: all } = first.snapshots;
  if (taken.length === 1 && first.entries.length === all.length) return source.blob;
  const entries = taken.flatMap(({ entries }) => entries);
  if (taken.length > 1) entries.sort((a, b) => compareText(naturalKey(a.key), naturalKey(b.key)));
  return encode(`${[head, ...entries.map(({ text }) => text)].filter(Boolean).join("\n\n")}\n`, source.format);
}

/** Both runners write entries in natural order, with 2 before 10. */
function naturalKey(key = ""): string {
  return key.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
}
