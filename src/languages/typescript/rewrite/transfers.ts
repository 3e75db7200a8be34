import { groupBy, maxBy } from "../../../engine/collections.js";
import { isWhole, type Placement } from "../../../engine/model/placement.js";
import { type OutlineItem, testAt } from "../discovery/outline.js";
import { type Codebase, scriptAt } from "../resolve/codebase.js";
import type { ScriptSource } from "../syntax/source.js";

/** The tests that go from one file to one destination, in source order. */
export interface Transfer {
  readonly source: ScriptSource;
  readonly to: string;
  readonly tests: readonly OutlineItem[];
  readonly ids: readonly string[];
  /** Whether it also gets the code that no test uses. True for the part that stays in place, or else the largest. */
  readonly isPrimary: boolean;
}

/** The transfers into the files that change. For each destination, the file that others merge into comes first. */
export function transfersOf(code: Codebase, layout: Placement): Transfer[] {
  const changing = layout.files.filter((file) => !isWhole(file) || file.tests[0]?.origin.path !== file.path);
  const transfers = changing.flatMap(({ path: to, tests }) =>
    [...groupBy(tests, ({ test }) => test.path)].map(([from, placed]) => {
      const own = placed.map(({ test }) => test).sort((a, b) => a.index - b.index);
      const [tests, ids] = [own.map((test) => testAt(code, test)), own.map(({ id }) => id)];
      return { source: scriptAt(code, from), to, tests, ids };
    }),
  );
  const primaries = [...groupBy(transfers, ({ source }) => source).values()].map(
    (all) => all.find(({ source, to }) => to === source.path) ?? maxBy(all, ({ tests }) => tests.length),
  );
  const isPrimary = new Set(primaries);
  return transfers.map((transfer) => ({ ...transfer, isPrimary: isPrimary.has(transfer) }));
}

/** The new path of each file that moves without being split. */
export function wholeMoves(transfers: readonly Transfer[]): Map<string, string> {
  const moves = [...groupBy(transfers, ({ source }) => source.path)].flatMap(([path, [only, other]]) =>
    only && !other && only.to !== path ? [[path, only.to] as const] : [],
  );
  return new Map(moves);
}
