import type { HeldBack, Op } from "./op.js";
import type { Tier } from "./tier.js";

/** Plain data: `explain --format json` prints it as it is. */
export interface ExplainReport {
  readonly schemaVersion: 1;
  readonly files: readonly FileExplanation[];
}

export interface FileExplanation {
  readonly path: string;
  /** Those that were asked for. */
  readonly tests: readonly TestExplanation[];
  /** What `fix` on the same paths would do with them, in order. */
  readonly ops: readonly Op[];
  readonly heldBack: readonly HeldBack[];
  /** The files in which they end up. */
  readonly names: readonly NameExplanation[];
}

export interface TestExplanation {
  readonly id: string;
  readonly line: number;
  readonly tier: Tier;
  readonly evidence: readonly string[];
  /** The tier that the evidence alone shows. */
  readonly floor: Tier;
  /** The highest tier in which `fix` would leave it, if its authors had put it there. */
  readonly ceiling: Tier;
  /** Why the ceiling is above the floor. */
  readonly doubt?: string | undefined;
  readonly subject: readonly string[];
  /** All first-party symbols that it exercises, commonest first. */
  readonly symbols: readonly { readonly name: string; readonly uses: number }[];
  /** Its id after `fix`. */
  readonly to: string;
}

export interface NameExplanation {
  readonly path: string;
  /** Why the file has this name, as a clause. */
  readonly reason: string;
}
