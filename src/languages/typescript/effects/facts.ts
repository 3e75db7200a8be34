import type { EffectFacts } from "../../../engine/facts/effects.js";
import type { TestReaders } from "../../../engine/facts/reader.js";
import type { Context } from "../context.js";
import { testAt } from "../discovery/test-at.js";
import { assess } from "./assessment.js";

export function effectReaders(context: Context): TestReaders<EffectFacts> {
  return {
    likely: (test) => assess(context, testAt(context, test)),
    possible: (test) => assess(context, testAt(context, test)),
  };
}
