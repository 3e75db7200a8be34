import { groupBy, unique } from "../collections.js";
import type { Planner } from "../planning/planner.js";
import { code, listed } from "../words.js";

/** Moves a helper or fixture to a shared module if the plan would otherwise copy it into several files. */
export function extract(planner: Planner): void {
  const placements = planner.placement.files.flatMap(({ path, tests }) => tests.map((placed) => ({ path, placed })));
  for (const [origin, destinations] of groupBy(placements, ({ placed }) => placed.origin)) {
    if (destinations.every(({ path }) => path === destinations[0]?.path)) continue;

    const uses = destinations.flatMap((use) =>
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
      const allUses = shared.flatMap(({ uses }) => uses);
      const tests = unique(allUses.map(({ placed }) => placed));
      // The paths are part of the action: once the tests go elsewhere, an earlier veto no longer applies.
      const action = `extract to ${to} for ${unique(allUses.map(({ path }) => path)).join(" ")}`;
      if (planner.veto(action, tests)) continue;
      const names = listed(definitions.map(({ name }) => code(name)));
      planner.extract({ origin, definitions, to }, action, tests, `${names} would be copied into several files`);
    }
  }
}
