import type { Finding, Severity } from "../model/finding.js";
import type { Board } from "../planning/board.js";

export interface Rule {
  readonly name: string;
  readonly severity: Severity;
  /** Markdown: what it finds, why that matters, and what to do. */
  readonly docs: string;
  /** The board holds the suite as it lies; `board.files()` are the files to look at. */
  check(board: Board): Iterable<Omit<Finding, "rule" | "severity">>;
}
