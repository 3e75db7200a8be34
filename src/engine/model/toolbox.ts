import type { Changes } from "../tree/tree.js";
import type { Test } from "./suite.js";
import type { Tier } from "./tier.js";

/** What the commands other than `fix` and `check` need of a language, for one suite. */
export interface Toolbox {
  /** Writes the comment `fix-tests: tier=` at these spots of one file, and corrects any that stands within them. */
  declare(spots: readonly Spot[], tier: Tier): Changes;
}

/** A test, or something around it. */
export interface Spot {
  readonly test: Test;
  /** How many of the names in the test's id lead to it: 0 is the file, and any number past the last is the test. */
  readonly depth: number;
}
