import type { Changes } from "../tree/tree.js";
import type { FixtureRun } from "./cost.js";
import type { Test } from "./suite.js";
import type { Tier } from "./tier.js";

/** What the commands other than `fix` and `check` need from a language, for one suite. */
export interface LanguageTools {
  /** Writes the comment `fix-tests: tier=` on these targets in one file, and corrects such comments inside them. */
  declare(targets: readonly TierTarget[], tier: Tier): Changes;
  /**
   * Turns a fixture into a copy of a folder that is built once. Returns the reason if that is not possible,
   * and undefined if the fixture builds no files. Absent for a runner that has no fixtures.
   */
  template?(fixture: SlowFixture): FixtureTemplate | string | undefined;
  /** The paths of the files that define a class or an interface of this name at their top level. */
  definersOf(name: string): readonly string[];
  /** Throws a `UserError` for a type that cannot be faked. */
  fake(contract: TypeName, real: TypeName | undefined): GeneratedFake;
}

/** A test, or its class, `describe` block or file. */
export interface TierTarget {
  readonly test: Test;
  /** How many of the names in the test's id lead to it: 0 is the file, and any number past the last is the test. */
  readonly depth: number;
}

export type SlowFixture = Pick<FixtureRun, "name" | "path" | "givesPath">;

export interface FixtureTemplate {
  /** The name of the new fixture that builds the folder. */
  readonly name: string;
  readonly changes: Changes;
}

export interface TypeName {
  readonly path: string;
  readonly name: string;
}

/** A fake, and the files that come with it. */
export interface GeneratedFake {
  readonly name: string;
  readonly members: readonly string[];
  readonly files: readonly GeneratedFile[];
  /** What the user still has to do, as sentences. */
  readonly notes: readonly string[];
}

export interface GeneratedFile {
  readonly path: string;
  readonly role: "fake" | "completeness" | "contract" | "support";
  readonly text: string;
}
