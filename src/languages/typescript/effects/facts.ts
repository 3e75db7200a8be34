import type { EffectFacts } from "../../../engine/facts/effects.js";
import type { TestReaders } from "../../../engine/facts/tables.js";
import type { Context } from "../context.js";
import { testAt } from "../discovery/test-at.js";
import { declaredTier } from "./assessment.js";
import { runOf } from "./run.js";
import { effectsOf } from "./step-effects.js";
import { symbolUses } from "./symbols.js";
import { testToJudgeBy } from "./todo-tests.js";

export function effectReaders(context: Context): TestReaders<EffectFacts> {
  return {
    likely(position) {
      const written = testAt(context, position);
      const test = testToJudgeBy(context, written);
      const steps = runOf(context, test).exits.filter(({ sure }) => sure);
      return {
        effects: effectsOf(context, steps).filter(({ kind }) => kind !== "unknown"),
        uses: symbolUses(context, test),
        declaredTier: declaredTier(context, written) ?? declaredTier(context, test),
      };
    },
    possible: (position) => effectsOf(context, runOf(context, testToJudgeBy(context, testAt(context, position))).exits),
  };
}
