import { memoize } from "../../../engine/collections.js";
import type { EffectFacts } from "../../../engine/facts/effects.js";
import type { TestReaders } from "../../../engine/facts/reader.js";
import type { Session } from "../discovery/session.js";
import { assessor } from "./assess.js";

export function effectReaders(session: Session): TestReaders<EffectFacts> {
  const assess = memoize(assessor(session));
  return {
    likely(test) {
      const { floor, declared, evidence, symbols, command } = assess(session.testAt(test));
      return { floor, declared, evidence, symbols, command };
    },
    possible(test) {
      const { ceiling, doubt } = assess(session.testAt(test));
      return { ceiling, doubt };
    },
  };
}
