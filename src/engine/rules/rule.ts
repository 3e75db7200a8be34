import type { Fix, Inspector, SourceLocation } from "../facts/quality.js";
import type { Suite } from "../model/language.js";
import type { Level } from "../model/settings.js";
import type { Test, TestFile } from "../model/suite.js";
import type { Planner } from "../planning/planner.js";

export interface Rule {
  readonly name: string;
  /** Unless the config says otherwise. */
  readonly severity: Level;
  /** Set where Vitest and Jest have no such thing. */
  readonly pytestOnly?: true;
  /** Markdown: one sentence on what it finds; then why that matters, what it leaves alone, and what to do. */
  readonly docs: string;
}

/** Judges where whole files lie. `fix` reports these too. */
export interface PlacementRule extends Rule {
  /** The planner holds the suite as it lies; `planner.files()` are the files to look at. */
  check(planner: Planner): Iterable<Violation>;
}

/** Judges what tests do. */
export interface QualityRule extends Rule {
  check(inspection: Inspection): Iterable<Violation>;
}

/** One suite, and the part of it that a rule is to look at. */
export interface Inspection {
  readonly suite: Suite;
  readonly inspector: Inspector;
  readonly files: readonly TestFile[];
  /** Those of `files`. */
  readonly tests: readonly Test[];
  /** Those of `files`, and of the helpers, fakes and set-up files. */
  readonly paths: readonly string[];
}

/** What a rule found. */
export interface Violation extends SourceLocation {
  readonly message: string;
  /** The name that it is about, by which a baseline knows it where it lies outside any test. */
  readonly about?: string | undefined;
  /** It stands for all of its kind in the file, so after a split each part can have it. */
  readonly isOncePerFile?: true | undefined;
  /** The tests by which a baseline knows it, if there are others besides the one around it. */
  readonly tests?: readonly Test[] | undefined;
  readonly fix?: Fix | undefined;
}
