import { interner, lazy } from "../../../engine/collections.js";
import type { Certainty, EffectFacts } from "../../../engine/facts/effects.js";
import type { TestReaders } from "../../../engine/facts/reader-types.js";
import type { Session } from "../discovery/session.js";
import type { ProjectFiles } from "../resolve/files.js";
import { declaredTier } from "./declared-tier.js";
import { EntryPoints } from "./entry-points.js";
import { CachingInterpreter, ResultCache } from "./interpreter/interpreter.js";
import { routeFinder } from "./routes.js";
import { simulateTest } from "./simulate-test.js";
import { symbolUses } from "./symbol-uses.js";

export function effectReaders(session: Session): TestReaders<EffectFacts> {
  const { program } = session;
  const entryPoints = new EntryPoints(program);
  const routes = routeFinder(program);
  const cache = lazy(() => productionCache(program.files));
  const interpreterFor = (mode: Certainty) =>
    lazy(() => new CachingInterpreter(program, entryPoints, routes, mode, cache()));
  const [likely, possible] = [interpreterFor("likely"), interpreterFor("possible")];
  const intern = interner();
  return {
    likely(position) {
      const test = session.testAt(position);
      const { effects, uses } = simulateTest(session, likely(), test);
      return {
        effects: intern(effects.map(intern)),
        uses: intern(symbolUses(test, uses)),
        declaredTier: declaredTier(program, test),
      };
    },
    possible: (position) => simulateTest(session, possible(), session.testAt(position)).effects,
  };
}

const byProject = new WeakMap<object, { readonly production: readonly unknown[]; readonly cache: ResultCache }>();

/** The interpreter's results for production code. All trees of a run share them while that code is unchanged. */
function productionCache(files: ProjectFiles): ResultCache {
  const production = files.paths.flatMap((path) => (files.isTestSide(path) ? [] : [path, files.tree.get(path)]));
  const known = byProject.get(files.settings);
  const isSame =
    known?.production.length === production.length && known.production.every((part, at) => part === production[at]);
  const cache = isSame ? known.cache : new ResultCache();
  byProject.set(files.settings, { production, cache });
  return cache;
}
