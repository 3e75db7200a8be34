import type { Definition, Test, TestFile } from "./suite.js";
import type { Tier } from "./tier.js";

/**
 * Where each test is to end up. The stages rearrange a layout without touching any text,
 * and the language then renders the net result once.
 */
export interface Placement {
  /** Every test file of the suite, moved or not. */
  readonly files: readonly PlannedFile[];
  readonly extractions: readonly Extraction[];
}

export interface PlannedFile {
  readonly path: string;
  /** Never empty. In a merged file the first test's origin is the host, whose head and style the file keeps. */
  readonly tests: readonly PlacedTest[];
}

export interface PlacedTest {
  readonly test: Test;
  readonly origin: TestFile;
  readonly verdict: Verdict;
  /** Taken out of its container, to become a function. */
  readonly flattened: boolean;
}

export interface Verdict {
  readonly tier: Tier;
  readonly evidence: readonly string[];
  /** One or two symbols in alphabetical order, or a command. Empty if the test has none. */
  readonly subject: readonly string[];
}

/** Definitions that several parts of one file need, and the shared module in which they are to stand once. */
export interface Extraction {
  readonly origin: TestFile;
  readonly definitions: readonly Definition[];
  readonly to: string;
}

/** Whether the planned file is one whole file of the suite, as it was written, wherever it now lies. */
export function isWhole({ tests }: PlannedFile): boolean {
  const origin = tests[0]?.origin;
  return tests.length === origin?.tests.length && tests.every((test) => test.origin === origin && !test.flattened);
}
