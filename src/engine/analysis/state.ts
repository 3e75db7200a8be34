import type { SharedState } from "../facts/fingerprint.js";
import type { TestPosition } from "../facts/outline.js";
import type { Snippet } from "../facts/quality.js";
import type { StoredFacts } from "../facts/stored-facts.js";
import type { Tie } from "../model/suite.js";

export interface StateAnalysis {
  tiesOf(test: TestPosition): readonly Tie[];
  sharedStateOf(test: TestPosition): readonly SharedState[];
  leaksOf(test: TestPosition): readonly Snippet[];
}

/** `tests` gives every test that the runner collects, in the order in which they run. */
export function analyseState(
  facts: StoredFacts,
  _tests: () => readonly (TestPosition & { id: string })[],
): StateAnalysis {
  const { ties, leaks } = facts.perTest(facts.reader.state);
  return { tiesOf: ties, leaksOf: leaks, sharedStateOf: facts.reader.sharedStateOf };
}
