import { agreedTier, tierReason } from "../analysis/verdict.js";
import { connected, groupBy, maxBy, unique } from "../collections.js";
import type { TestClass } from "../facts/outline.js";
import type { OpKind } from "../model/op.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import { higherTier } from "../model/tier.js";
import { code, count } from "../words.js";
import { destinationOf, isLeaving, waitingReason } from "./destinations.js";
import { isNamedBySubject, isScenario, subjectReason, subjectsOf } from "./naming.js";
import type { Planner } from "./planner.js";

/** How a file is divided. `flatten` prepares it, and `relocate` or `split` carries it out. */
export interface Division {
  readonly by: "tier" | "subject";
  /** The tests that can leave the file, by destination. The other tests stay. */
  readonly parts: readonly DivisionPart[];
  /** Why some tests that belong elsewhere have to stay. */
  readonly obstacles: readonly string[];
}

export interface DivisionPart {
  readonly to: string;
  readonly tests: readonly PlacedTest[];
  readonly reason: string;
}

/** How the file should be divided. Undefined if it stays in one piece. */
export function divisionOf(planner: Planner, file: PlannedFile): Division | undefined {
  if (isToBeDividedByTier(planner, file)) return withoutBlockedParts(planner, file, byTier(planner, file));
  if (!planner.isOn("split") || !isNamedBySubject(file, planner.layout)) return undefined;
  const division = bySubject(planner, file);
  const result = division && withoutBlockedParts(planner, file, division);
  return result && result.parts.length + result.obstacles.length > 0 ? result : undefined;
}

export function isToBeDividedByTier(planner: Planner, file: PlannedFile): boolean {
  if (planner.settings.mixed !== "split" || !planner.isOn("relocate") || isScenario(file)) return false;
  return !agreedTier(file.tests) && inseparableGroups(planner, file).length > 1;
}

/** Why a mixed file stays in one piece, although `mixed: split` is set. */
export function cannotDivideReason(planner: Planner, file: PlannedFile): string | undefined {
  const isMixed = planner.settings.mixed === "split" && !agreedTier(file.tests) && !isScenario(file);
  return isMixed ? inseparableReason(planner, file.tests, "tiers") : undefined;
}

/** The classes whose methods the division would separate, each with its methods grouped by destination. */
export function dividedClasses(file: PlannedFile, division: Division): PlacedTest[][][] {
  const destinations = new Map(division.parts.flatMap(({ to, tests }) => tests.map((test) => [test, to])));
  return [...groupBy(file.tests, containerKey)]
    .flatMap(([key, methods]) => (key ? [[...groupBy(methods, (method) => destinations.get(method)).values()]] : []))
    .filter((groups) => groups.length > 1);
}

/** Carries out the division, but only after `flatten` has turned the methods that it separates into functions. */
export function divide(planner: Planner, kind: OpKind, file: PlannedFile, division: Division): void {
  for (const reason of unique(division.obstacles)) planner.holdBack(file.path, kind, reason);
  if (dividedClasses(file, division).length > 0) return;
  for (const { to, tests, reason } of division.parts) planner.move({ kind, from: file.path, to, reason }, tests);
}

function byTier(planner: Planner, file: PlannedFile): Division {
  const current = planner.tierOf(file);
  const obstacles: string[] = [];
  const tiers = new Map(file.tests.map((test) => [test, test.verdict.tier]));
  for (const group of inseparableGroups(planner, file).filter((tests) => !agreedTier(tests))) {
    // Inseparable tests stay in their current tier. Without one, they go to the highest tier that any of them needs.
    const tier = current ?? group.map(({ verdict }) => verdict.tier).reduce(higherTier);
    for (const test of group) tiers.set(test, tier);
    obstacles.push(inseparableReason(planner, group, "tiers"));
  }
  const parts = [...groupBy(file.tests, (test) => tiers.get(test))].flatMap(([tier, tests]) => {
    if (!tier || tier === current) return [];
    const reason = tierReason(tests.filter(({ verdict }) => verdict.tier === tier));
    return { to: destinationOf(planner, file, tests, tier), tests, reason };
  });
  return { by: "tier", parts, obstacles };
}

function bySubject(planner: Planner, file: PlannedFile): Division | undefined {
  const { minSplit } = planner.settings;
  const candidates = subjectsOf(file, planner.suite).filter(({ tests }) => tests.length >= minSplit);
  const [largest] = candidates;
  if (!largest || candidates.length < 2) return undefined;

  // The subject that the file is named after stays. Otherwise the largest stays, and `rename` renames the file.
  const staying = candidates.find(({ path }) => path === file.path) ?? largest;
  const subjects = new Map(candidates.flatMap((group) => group.tests.map((test) => [test, group])));
  const unassigned = file.tests.filter((test) => !subjects.has(test));
  const fallback = largest.tests.length >= unassigned.length ? largest : staying;
  // An unassigned test goes with the majority of its class, and of the tests that it shares state with.
  for (const related of connected(file.tests, (test) => [containerKey(test) ?? test, ...tieKeys(test)])) {
    const votes = groupBy(related, (test) => subjects.get(test) ?? fallback);
    const [majority = fallback] = maxBy(votes, ([, tests]) => tests.length) ?? [];
    for (const test of related) if (!subjects.has(test)) subjects.set(test, majority);
  }

  const blocked = inseparableGroups(planner, file).filter(
    (tests) => unique(tests.map((test) => subjects.get(test))).length > 1,
  );
  for (const test of blocked.flat()) subjects.set(test, staying);
  const parts = [...groupBy(file.tests, (test) => subjects.get(test))].flatMap(([group, tests]) =>
    group && group !== staying && group.tests.filter((test) => subjects.get(test) === group).length >= minSplit
      ? { to: group.path, tests, reason: subjectReason(group, file) }
      : [],
  );
  return { by: "subject", parts, obstacles: blocked.map((tests) => inseparableReason(planner, tests, "files")) };
}

/** The division without the parts that cannot move to their destination. */
function withoutBlockedParts(planner: Planner, file: PlannedFile, division: Division): Division {
  const obstacles = [...division.obstacles];
  const parts = division.parts.filter(({ to, tests }) => {
    const obstacle = isLeaving(planner, to) ? { reason: waitingReason(to) } : planner.obstacle(file.path, tests, to);
    if (obstacle && !(obstacle.tooLong && division.by === "subject")) obstacles.push(obstacle.reason);
    return !obstacle;
  });
  return { by: division.by, parts, obstacles };
}

/** Tests that must stay in one file: those with a common tie, and the methods of a class that cannot be flattened. */
function inseparableGroups(planner: Planner, file: PlannedFile): PlacedTest[][] {
  const fixedClasses = new Set(file.tests.filter((test) => whyNotFlattenable(planner, test)).map(containerKey));
  return connected(file.tests, (test) => [
    ...tieKeys(test),
    fixedClasses.has(containerKey(test)) ? containerKey(test) : test,
  ]);
}

function inseparableReason(planner: Planner, group: readonly PlacedTest[], places: string): string {
  const method = group.find((test) => whyNotFlattenable(planner, test));
  const container = method && containerOf(method);
  if (method && container) {
    const start = `The methods of ${code(container.name)} belong in different ${places}, but the class cannot be divided`;
    return `${start}: ${whyNotFlattenable(planner, method)}. Divide it by hand, or leave it as it is.`;
  }
  const tie = group.flatMap(({ test }) => test.ties)[0];
  const start = `${count(group.length, "test")} belong in different ${places}, but must stay together`;
  return `${start}: ${tie?.reason}. Make them independent so that they can be separated.`;
}

function whyNotFlattenable(planner: Planner, placed: PlacedTest): string | undefined {
  const container = containerOf(placed);
  if (!container) return undefined;
  if (!planner.isOn("flatten")) return "the stage `flatten` is off";
  const vetoed = planner.veto("flatten", [placed]) && "its methods would behave differently as functions";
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
