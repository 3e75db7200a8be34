import type { Tie } from "../model/suite.js";
import type { Snippet } from "./quality.js";

/** What a test shares with others. */
export interface StateFacts {
  readonly ties: readonly Tie[];
  readonly leaks: readonly Snippet[];
}
