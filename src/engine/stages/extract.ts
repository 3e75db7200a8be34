import { groupBy, unique } from "../collections.js";
import type { Planner } from "../planning/planner.js";
import { code, listed } from "../words.js";

/** Lets a helper or fixture stand once where this plan would have copied it into several files. */
export function extract(planner: Planner): void {
  const placements = planner.placement.files.flatMap(({ path, tests }) => tests.map((placed) => ({ path, placed })));
  for (const [origin, scattered] of groupBy(placements, ({ placed }) => placed.origin)) {
    if (scattered.every(({ path }) => path === scattered[0]?.path)) continue;

    const uses = scattered.flatMap((use) =>
      planner.suite.sharableFor(use.placed.test).map((definition) => ({ ...use, definition })),
    );
    const copied = [...groupBy(uses, ({ definition }) => definition.id).values()].flatMap((all) => {
      const paths = unique(all.map(({ path }) => path));
      const definition = all[0]?.definition;
      const to = definition && paths.length > 1 && planner.suite.sharedModuleFor(definition, paths);
      return to ? { definition, to, uses: all } : [];
    });

    for (const [to, shared] of groupBy(copied, ({ to }) => to)) {
      const definitions = shared.map(({ definition }) => definition);
      const served = shared.flatMap(({ uses }) => uses);
      const tests = unique(served.map(({ placed }) => placed));
      // The paths are part of the action: once the tests go elsewhere, an earlier veto no longer applies.
      const action = `extract to ${to} for ${unique(served.map(({ path }) => path)).join(" ")}`;
      if (planner.veto(action, tests)) continue;
      const names = listed(definitions.map(({ name }) => code(name)));
      planner.extract({ origin, definitions, to }, action, tests, `${names} would be copied into several files`);
    }
  }
}
