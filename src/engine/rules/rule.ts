import type { Fix, QualityFacts, SourceLocation } from "../facts/quality.js";
import type { Suite } from "../model/language.js";
import type { Level } from "../model/settings.js";
import type { Test, TestFile } from "../model/suite.js";
import type { Planner } from "../planning/planner.js";

export interface Rule {
  readonly name: string;
  /** The default level. */
  readonly severity: Level;
  /** The runners that the rule is for, if not all. For other runners, the facts that it reads are empty. */
  readonly runners?: readonly string[];
  /** Markdown: one sentence on what it finds; then why that matters, what it ignores, and what to do. */
  readonly docs: string;
}

/** Checks where whole files are. `fix` reports these findings too. */
export interface PlacementRule extends Rule {
  /** The planner holds the unchanged suite. `planner.files()` are the files to check. */
  check(planner: Planner): Iterable<Violation>;
}

/** Checks what tests do. */
export interface QualityRule extends Rule {
  check(context: RuleContext): Iterable<Violation>;
}

/** One suite, and the part of it that the rule should check. */
export interface RuleContext {
  readonly suite: Suite;
  readonly facts: QualityFacts;
  readonly files: readonly TestFile[];
  /** The tests in `files`. */
  readonly tests: readonly Test[];
  /** The paths of `files`, and of the helpers, fakes and set-up files. */
  readonly paths: readonly string[];
}

/** What a rule found. */
export interface Violation extends SourceLocation {
  readonly message: string;
  /** The name that it is about. A baseline uses it to identify a finding outside any test. */
  readonly about?: string | undefined;
  /** It stands for all findings of its kind in the file, so after a split each part can have it. */
  readonly isOncePerFile?: true | undefined;
  /** The tests that identify it in a baseline. By default, that is the test around it. */
  readonly tests?: readonly Test[] | undefined;
  readonly fix?: Fix | undefined;
}
