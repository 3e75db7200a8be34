import { lazy } from "../../../engine/collections.js";
import type { Certainty, EffectFacts } from "../../../engine/facts/effects.js";
import type { TestReaders } from "../../../engine/facts/tables.js";
import type { Session } from "../discovery/session.js";
import { declaredTier } from "./declared-tier.js";
import { EntryPoints } from "./entry-points.js";
import { CachingInterpreter } from "./interpreter/interpreter.js";
import { productionCache } from "./production-cache.js";
import { Routes } from "./routes.js";
import { simulateTest } from "./simulate-test.js";
import { symbolUses } from "./symbol-uses.js";

export function effectReaders(session: Session): TestReaders<EffectFacts> {
  const { program } = session;
  const entryPoints = new EntryPoints(program);
  const routes = new Routes(program);
  const cache = lazy(() => productionCache(program.files));
  const interpreterFor = (mode: Certainty) =>
    lazy(() => new CachingInterpreter(program, entryPoints, routes, mode, cache()));
  const [likely, possible] = [interpreterFor("likely"), interpreterFor("possible")];
  return {
    likely(position) {
      const test = session.testAt(position);
      const { effects, uses } = simulateTest(session, likely(), test);
      return { effects, uses: symbolUses(test, uses), declaredTier: declaredTier(program, test) };
    },
    possible: (position) => simulateTest(session, possible(), session.testAt(position)).effects,
  };
}
