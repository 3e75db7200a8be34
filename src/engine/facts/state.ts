import type { Tie } from "../model/suite.js";

/** What a test shares with others. */
export interface StateFacts {
  readonly ties: readonly Tie[];
}
