import type { Changes } from "../tree/tree.js";
import type { Build } from "./cost.js";
import type { Test } from "./suite.js";
import type { Tier } from "./tier.js";

/** What the commands other than `fix` and `check` need of a language, for one suite. */
export interface Toolbox {
  /** Writes the comment `fix-tests: tier=` at these spots of one file, and corrects any that stands within them. */
  declare(spots: readonly Spot[], tier: Tier): Changes;
  /**
   * Turns a fixture into a copy of a folder that is built once. It gives a sentence if something speaks against that,
   * and nothing for a fixture that builds no files. Absent for a runner that has no fixtures.
   */
  template?(fixture: SlowFixture): Template | string | undefined;
}

/** A test, or something around it. */
export interface Spot {
  readonly test: Test;
  /** How many of the names in the test's id lead to it: 0 is the file, and any number past the last is the test. */
  readonly depth: number;
}

export type SlowFixture = Pick<Build, "name" | "path" | "givesPath">;

export interface Template {
  /** Of the new fixture that builds the folder. */
  readonly name: string;
  readonly changes: Changes;
}
