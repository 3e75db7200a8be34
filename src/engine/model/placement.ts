import type { Definition, Test, TestFile } from "./suite.js";
import type { Tier } from "./tier.js";

/**
 * The planned position of every test. The stages change it without touching any text, and the language then renders
 * the final result once.
 */
export interface Placement {
  /** Every test file of the suite, moved or not. */
  readonly files: readonly PlannedFile[];
  readonly extractions: readonly Extraction[];
}

export interface PlannedFile {
  readonly path: string;
  /** Never empty. In a merged file the first test's origin is the host: the file keeps its header and style. */
  readonly tests: readonly PlacedTest[];
}

export interface PlacedTest {
  readonly test: Test;
  readonly origin: TestFile;
  readonly verdict: Verdict;
  /** The method is taken out of its class and becomes a function. */
  readonly flattened: boolean;
}

export interface Verdict {
  readonly tier: Tier;
  readonly evidence: readonly string[];
  /** One or two symbols in alphabetical order, or a command. Empty if the test has none. */
  readonly subject: readonly string[];
}

/** Definitions that several parts of one file need, and the shared module that they move to. */
export interface Extraction {
  readonly origin: TestFile;
  readonly definitions: readonly Definition[];
  readonly to: string;
}

/** Whether the planned file has exactly the tests of one original file, unchanged. Its path may differ. */
export function isWhole({ tests }: PlannedFile): boolean {
  const origin = tests[0]?.origin;
  return tests.length === origin?.tests.length && tests.every((test) => test.origin === origin && !test.flattened);
}
