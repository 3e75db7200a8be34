import type { EffectFacts } from "../../../engine/facts/effects.js";
import type { TestReaders } from "../../../engine/facts/reader-types.js";
import type { Context } from "../context.js";
import { type OutlineItem, outlineOf, testAt } from "../discovery/outline.js";
import { nameOfValue } from "../resolve/values.js";
import { sourceOf } from "../syntax/source.js";
import { declaredTier } from "./declared-tier.js";
import { effectsOf } from "./step-effects.js";
import { symbolUses } from "./symbols.js";
import { traceTest } from "./trace-test.js";

export function effectReaders(context: Context): TestReaders<EffectFacts> {
  return {
    likely(position) {
      const written = testAt(context, position);
      const test = testToJudgeBy(context, written);
      const steps = traceTest(context, test).externalCalls.filter(({ certain }) => certain);
      return {
        effects: effectsOf(context, steps).filter(({ kind }) => kind !== "unknown"),
        uses: symbolUses(context, test),
        declaredTier: declaredTier(context, written) ?? declaredTier(context, test),
      };
    },
    possible: (position) =>
      effectsOf(context, traceTest(context, testToJudgeBy(context, testAt(context, position))).externalCalls),
  };
}

/** A `todo` test has no code, so it gets the tier and subject of the nearest test that has. Any other gets its own. */
function testToJudgeBy(context: Context, test: OutlineItem): OutlineItem {
  if (!isTodo(context, test)) return test;
  const written = outlineOf(context, sourceOf(test.node)).tests.filter((other) => !isTodo(context, other));
  const nearest = (tests: readonly OutlineItem[]) => tests.findLast(({ node }) => node.pos < test.node.pos) ?? tests[0];
  return nearest(written.filter(({ parent }) => parent === test.parent)) ?? nearest(written) ?? test;
}

function isTodo(context: Context, { call, node }: OutlineItem): boolean {
  if (!call || call.parent !== node) return false;
  const name = nameOfValue(context, call.expression);
  return name.startsWith("runner.") && (/\.todo\b/.test(name) || call.arguments.length < 2);
}
