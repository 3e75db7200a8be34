import { agreedTier, tierReason } from "../analysis/verdict.js";
import { connected, groupBy, maxBy, unique } from "../collections.js";
import type { TestClass } from "../facts/outline.js";
import { homeTier } from "../layouts/places.js";
import type { OpKind } from "../model/op.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import { higherTier } from "../model/tier.js";
import { code, count } from "../words.js";
import { isLeaving, pathInTier, waitingReason } from "./destinations.js";
import { goesBySubject, isScenario, subjectReason, subjectsOf } from "./naming.js";
import type { Planner } from "./planner.js";

/** How a file comes apart. `flatten` prepares it, and `relocate` or `split` carries it out. */
export interface Division {
  readonly by: "tier" | "subject";
  /** What can leave the file. The other tests stay. */
  readonly parts: readonly Part[];
  /** Why some tests that belong elsewhere have to stay. */
  readonly obstacles: readonly string[];
}

export interface Part {
  readonly to: string;
  readonly tests: readonly PlacedTest[];
  readonly reason: string;
}

/** The division that the file calls for, or nothing if it is one piece. */
export function divisionOf(planner: Planner, file: PlannedFile): Division | undefined {
  if (isToBeDividedByTier(planner, file)) return feasible(planner, file, byTier(planner, file));
  if (!planner.isOn("split") || !goesBySubject(file)) return undefined;
  const division = bySubject(planner, file);
  const result = division && feasible(planner, file, division);
  return result && result.parts.length + result.obstacles.length > 0 ? result : undefined;
}

export function isToBeDividedByTier(planner: Planner, file: PlannedFile): boolean {
  if (planner.settings.mixed !== "split" || !planner.isOn("relocate") || isScenario(file)) return false;
  return !agreedTier(file.tests) && bundlesOf(planner, file).length > 1;
}

/** Why a mixed file that was to be divided is one piece. */
export function wholeReason(planner: Planner, file: PlannedFile): string | undefined {
  const isMixed = planner.settings.mixed === "split" && !agreedTier(file.tests) && !isScenario(file);
  return isMixed ? bundleReason(planner, file.tests, "tiers") : undefined;
}

/** The classes whose methods the division would separate, each with its methods by destination. */
export function tornContainers(file: PlannedFile, division: Division): Map<string, PlacedTest[][]> {
  const destinations = new Map(division.parts.flatMap(({ to, tests }) => tests.map((test) => [test, to])));
  const torn = new Map<string, PlacedTest[][]>();
  for (const [key, methods] of groupBy(file.tests, containerKey)) {
    const sides = [...groupBy(methods, (method) => destinations.get(method)).values()];
    if (key && sides.length > 1) torn.set(key, sides);
  }
  return torn;
}

/** Carries out the division, once `flatten` has freed the methods that it separates. */
export function divide(planner: Planner, kind: OpKind, file: PlannedFile, division: Division): void {
  for (const reason of unique(division.obstacles)) planner.holdBack(file.path, kind, reason);
  if (tornContainers(file, division).size > 0) return;
  for (const { to, tests, reason } of division.parts) planner.move({ kind, from: file.path, to, reason }, tests);
}

function byTier(planner: Planner, file: PlannedFile): Division {
  const home = homeTier(file);
  const obstacles: string[] = [];
  const tiers = new Map(file.tests.map((test) => [test, test.verdict.tier]));
  for (const bundle of bundlesOf(planner, file).filter((tests) => !agreedTier(tests))) {
    // Tests that cannot be parted need the highest tier among them, but are not moved out of one that they have.
    const tier = home ?? bundle.map(({ verdict }) => verdict.tier).reduce(higherTier);
    for (const test of bundle) tiers.set(test, tier);
    obstacles.push(bundleReason(planner, bundle, "tiers"));
  }
  const parts = [...groupBy(file.tests, (test) => tiers.get(test))].flatMap(([tier, tests]) => {
    if (!tier || tier === home) return [];
    const reason = tierReason(tests.filter(({ verdict }) => verdict.tier === tier));
    return { to: pathInTier(planner, file, tests, tier), tests, reason };
  });
  return { by: "tier", parts, obstacles };
}

function bySubject(planner: Planner, file: PlannedFile): Division | undefined {
  const { minSplit } = planner.settings;
  const earning = subjectsOf(file, planner.suite).filter(({ tests }) => tests.length >= minSplit);
  const [largest] = earning;
  if (!largest || earning.length < 2) return undefined;

  // The part that the file is named after stays, or else the largest, which `rename` then sees to.
  const staying = earning.find(({ path }) => path === file.path) ?? largest;
  const subjects = new Map(earning.flatMap((group) => group.tests.map((test) => [test, group])));
  const strays = file.tests.filter((test) => !subjects.has(test));
  const harbour = largest.tests.length >= strays.length ? largest : staying;
  const bundles = bundlesOf(planner, file);
  const families = connected(file.tests, (test) => [containerKey(test) ?? test, ...tieKeys(test)]);
  for (const family of families) {
    // A stray is not torn from its class: it goes where most of the class goes.
    const sides = groupBy(family, (test) => subjects.get(test) ?? harbour);
    const [side = harbour] = maxBy(sides, ([, tests]) => tests.length) ?? [];
    for (const test of family) if (!subjects.has(test)) subjects.set(test, side);
  }

  const stuck = bundles.filter((bundle) => unique(bundle.map((test) => subjects.get(test))).length > 1);
  for (const test of stuck.flat()) subjects.set(test, staying);
  const parts = [...groupBy(file.tests, (test) => subjects.get(test))].flatMap(([group, tests]) =>
    group && group !== staying && group.tests.filter((test) => subjects.get(test) === group).length >= minSplit
      ? { to: group.path, tests, reason: subjectReason(group, file) }
      : [],
  );
  return { by: "subject", parts, obstacles: stuck.map((bundle) => bundleReason(planner, bundle, "files")) };
}

/** The division without the parts that cannot get where they belong. */
function feasible(planner: Planner, file: PlannedFile, division: Division): Division {
  const obstacles = [...division.obstacles];
  const parts = division.parts.filter(({ to, tests }) => {
    const obstacle = isLeaving(planner, to) ? { reason: waitingReason(to) } : planner.obstacle(file.path, tests, to);
    if (obstacle && !(obstacle.tooLong && division.by === "subject")) obstacles.push(obstacle.reason);
    return !obstacle;
  });
  return { by: division.by, parts, obstacles };
}

/** Tests that cannot be parted: those with a tie in common, and the methods of a class that cannot be flattened. */
function bundlesOf(planner: Planner, file: PlannedFile): PlacedTest[][] {
  const rigid = new Set(file.tests.filter((test) => rigidity(planner, test)).map(containerKey));
  return connected(file.tests, (test) => [...tieKeys(test), rigid.has(containerKey(test)) ? containerKey(test) : test]);
}

function bundleReason(planner: Planner, bundle: readonly PlacedTest[], places: string): string {
  const method = bundle.find((test) => rigidity(planner, test));
  const container = method && containerOf(method);
  if (method && container) {
    const start = `The methods of ${code(container.name)} belong in different ${places}, but it stays whole`;
    return `${start}: ${rigidity(planner, method)}. Divide the class by hand, or leave it as it is.`;
  }
  const tie = bundle.flatMap(({ test }) => test.ties)[0];
  const start = `${count(bundle.length, "test")} belong in different ${places}, but stay together`;
  return `${start}: ${tie?.reason}. Change that, and they can be parted.`;
}

function rigidity(planner: Planner, placed: PlacedTest): string | undefined {
  const container = containerOf(placed);
  if (!container) return undefined;
  if (!planner.isOn("flatten")) return "the stage `flatten` is off";
  const vetoed = planner.veto("flatten", [placed]) && "its methods would not mean the same as functions";
  return container.cannotFlatten ?? vetoed;
}

function containerOf({ test, flattened }: PlacedTest): TestClass | undefined {
  return flattened ? undefined : test.container;
}

function containerKey(placed: PlacedTest): string | undefined {
  const container = containerOf(placed);
  return container && `${placed.origin.path}::${container.name}`;
}

function tieKeys({ test, origin }: PlacedTest): string[] {
  return test.ties.map(({ id }) => `${origin.path} ${id}`);
}
