import type { Test, TestFile } from "../model/suite.js";
import type { Tier } from "../model/tier.js";
import type { Tree } from "../tree/tree.js";

/** A file, and where it is or is planned to be. */
export interface TestPlace {
  readonly path: string;
  /** The test root: the folder that holds the tiers. */
  readonly root: string;
  /** The file is next to the source that it tests, outside the test root. */
  readonly colocated: boolean;
  /** The tests that the question is about: all in the file, or some. Empty for a helper file. */
  readonly tests: readonly Test[];
}

/** What a layout may ask the suite that a file is in. Every `Suite` has this shape. */
export interface LayoutContext {
  readonly tree: Tree;
  readonly files: readonly TestFile[];
  fileName(subject: readonly string[], like: string): string;
}

export interface PathOptions {
  /** Lets the path follow the suite's existing files. */
  readonly suite?: LayoutContext;
  /** Keep the file's subfolders, even where the layout would drop them. */
  readonly keepSubfolders?: boolean;
}

/** Maps places to tiers and back. No other code knows how a path shows a tier. */
export interface Layout {
  /** The tier that this place counts as. Undefined if it is unsorted. */
  tierOf(place: TestPlace): Tier | undefined;
  /** The tier that the authors meant, also by other conventions, such as `functional/` or `cart.e2e.test.ts`. */
  intendedTierOf(place: TestPlace): Tier | undefined;
  /** The tier whose folder has exactly this name. */
  tierOfFolder(name: string): Tier | undefined;
  /** The tier that authors mean by a folder of this name, such as `functional` or `unit_tests`. */
  intendedTierOfFolder(name: string): Tier | undefined;

  /** The path that the file gets in a tier. */
  pathInTier(place: TestPlace, tier: Tier, options?: PathOptions): string;
  /** The path that the file gets when it is renamed and stays in its tier. */
  pathWithName(place: TestPlace, name: string): string;
  /** For a file that is in a tier but in the wrong subfolder: the rule that it breaks, as a clause. */
  subfolderProblem(place: TestPlace): string | undefined;

  /** Completes "This file is …": "in `tests/unit/`", "not in a tier folder". */
  describePlace(place: TestPlace): string;
  /** Completes "This file should be …" for a tier: "in `tests/e2e/`". */
  describeTier(place: TestPlace, tier: Tier, suite: LayoutContext): string;
}
