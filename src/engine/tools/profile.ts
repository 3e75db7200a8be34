import { filesAsWritten } from "../analysis/verdict.js";
import { groupBy, maxBy, sumOf, uniqueBy } from "../collections.js";
import { currentTier } from "../layouts/places.js";
import type { FixtureRun, IoAccess, MeasuredCase } from "../model/cost.js";
import type { Suite } from "../model/language.js";
import type { Tier } from "../model/tier.js";

export interface ProfileReport {
  readonly schemaVersion: 1;
  readonly projects: readonly ProjectProfile[];
}

export interface ProjectProfile extends Profile {
  readonly root: string;
  readonly runner: string;
  /** How many cases ran, how many of them failed, and how long the whole run took. */
  readonly cases: number;
  readonly failed: number;
  readonly seconds: number;
  readonly templates: readonly TemplateOutcome[];
}

/** The result of turning a slow fixture that builds files into a template. */
export interface TemplateOutcome extends Pick<FixtureRun, "name" | "path"> {
  /** `possible` means that it was not tried. */
  readonly status: "possible" | "impossible" | "kept" | "dropped";
  readonly reason?: string;
  /** The duration of the whole run, in seconds. */
  readonly before?: number;
  readonly after?: number;
}

/** What a run shows about the tests of one suite. Each list has the worst first. */
export interface Profile {
  readonly overBudget: readonly OverBudget[];
  /** Unit tests that really did I/O. */
  readonly unitIo: readonly TestIo[];
  /** Tests that wrote into the home folder or the repository. */
  readonly strayWrites: readonly TestIo[];
  readonly fixtures: readonly FixtureCost[];
}

export interface OverBudget {
  readonly id: string;
  readonly tier: Tier;
  /** For its slowest case, excluding the fixtures that it shares with other tests. */
  readonly seconds: number;
  readonly budget: number;
}

export interface TestIo {
  readonly id: string;
  readonly touches: readonly Omit<IoAccess, "isShared">[];
}

export interface FixtureCost extends Pick<FixtureRun, "name" | "path" | "line" | "scope"> {
  readonly builds: number;
  readonly seconds: number;
  /** The seconds that building it only once would save. */
  readonly saving: number;
}

/** `budgets` are in milliseconds. A test gets the budget of the tier it is in or, if unsorted, the tier it needs. */
export function profileOf(
  suite: Suite,
  cases: readonly MeasuredCase[],
  budgets: Readonly<Record<Tier, number>>,
): Profile {
  const tiers = new Map(
    filesAsWritten(suite).flatMap((file) =>
      file.tests.map((placed) => [placed.test.id, currentTier(suite.layout, file, placed) ?? placed.verdict.tier]),
    ),
  );
  const tests = [...groupBy(cases, ({ id }) => id)].map(([id, runs]) => ({ id, runs, tier: tiers.get(id) }));
  const testsWithIo = (matters: (touch: IoAccess, tier: Tier | undefined) => boolean) =>
    tests.flatMap(({ id, runs, tier }) => {
      const all = runs.flatMap(({ touches }) => touches.filter((touch) => matters(touch, tier)));
      const firsts = uniqueBy(all, ({ kind, zone }) => `${kind} ${zone}`);
      return firsts.length > 0 ? { id, touches: firsts.map(({ isShared: _, ...touch }) => touch) } : [];
    });
  return {
    overBudget: tests
      .flatMap(({ id, runs, tier }) => {
        const seconds = maxBy(runs.map(ownSeconds), Number) ?? 0;
        return tier && seconds * 1000 > budgets[tier] ? { id, tier, seconds, budget: budgets[tier] / 1000 } : [];
      })
      .sort((a, b) => b.seconds / b.budget - a.seconds / a.budget),
    unitIo: testsWithIo(({ isShared }, tier) => tier === "unit" && !isShared),
    strayWrites: testsWithIo(({ kind, zone }) => kind === "write" && zone !== "temp"),
    fixtures: fixtureCosts(cases).filter(({ path }) => suite.tree.has(path)),
  };
}

/** A shared fixture is built during the first test that uses it. That time does not count against the test. */
function ownSeconds({ seconds, builds }: MeasuredCase): number {
  return seconds - totalSeconds(builds.filter(({ scope }) => scope !== "function"));
}

export function fixtureCosts(cases: readonly MeasuredCase[]): FixtureCost[] {
  const all = cases.flatMap(({ builds }) => builds);
  return [...groupBy(all, ({ path, line, name }) => `${path}:${line}:${name}`).values()]
    .flatMap((same) => {
      const [builds, seconds] = [same.filter(({ isTeardown }) => !isTeardown).length, totalSeconds(same)];
      const saving = seconds - seconds / Math.max(builds, 1);
      return same
        .slice(0, 1)
        .map(({ name, path, line, scope }) => ({ name, path, line, scope, builds, seconds, saving }));
    })
    .sort((a, b) => b.seconds - a.seconds);
}

export function totalSeconds(items: readonly { seconds: number }[]): number {
  return sumOf(items, ({ seconds }) => seconds);
}
