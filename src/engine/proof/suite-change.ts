import type { Suite } from "../model/language.js";

/** What the proof is given: two suites, and which test is said to have become which. It trusts nothing else. */
export interface SuiteChange {
  readonly before: Suite;
  /** Read from the rewritten tree, not derived from the plan. */
  readonly after: Suite;
  /** The new id of each test whose id changes. */
  readonly ids: ReadonlyMap<string, string>;
  /** The new path of each file that moves along without holding tests. */
  readonly movedFiles: ReadonlyMap<string, string>;
  /** The paths at which the two trees differ. */
  readonly touched: ReadonlySet<string>;
}

export function newId({ ids }: Pick<SuiteChange, "ids">, id: string): string {
  return ids.get(id) ?? id;
}
