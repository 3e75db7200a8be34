import type { SharedState } from "../facts/fingerprint.js";
import type { TestPosition } from "../facts/outline.js";
import type { StoredFacts } from "../facts/stored-facts.js";
import type { Tie } from "../model/suite.js";

export interface StateAnalysis {
  tiesOf(test: TestPosition): readonly Tie[];
  sharedStateOf(test: TestPosition): readonly SharedState[];
}

/** `tests` gives every test that the runner collects, in the order in which they run. */
export function analyseState(
  facts: StoredFacts,
  _tests: () => readonly (TestPosition & { id: string })[],
): StateAnalysis {
  return { tiesOf: facts.perTest(facts.reader.state).ties, sharedStateOf: facts.reader.sharedStateOf };
}
