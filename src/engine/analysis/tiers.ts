import type { EffectFacts } from "../facts/effects.js";
import type { TestPosition } from "../facts/outline.js";
import type { TestReaders } from "../facts/reader.js";
import type { Assessment } from "../model/suite.js";

export function assess(facts: TestReaders<EffectFacts>, test: TestPosition): Assessment {
  return {
    ...facts.likely(test),
    get ceiling() {
      return facts.possible(test).ceiling;
    },
    get doubt() {
      return facts.possible(test).doubt;
    },
  };
}
