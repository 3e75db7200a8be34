import { append, groupBy, unique } from "./collections.js";
import type { FixOptions } from "./model/options.js";
import type { FixReport, Move, Proof, TestOutcome } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import { pathOfTest } from "./model/suite.js";
import { groupOf, groupsOf, opOf } from "./planning/step.js";
import { filesAsWritten } from "./planning/verdict.js";
import { pathsInScope } from "./projects.js";
import { pyramidOf } from "./pyramid.js";
import { findingsIn } from "./rules/findings.js";
import type { Sorted } from "./sort.js";
import { changesBetween } from "./tree/tree.js";
import { count, percent } from "./words.js";

export function fixReport(results: readonly Sorted[], settings: Settings, options: FixOptions): FixReport {
  const pyramidAt = (time: "before" | "after") =>
    pyramidOf(
      results.map((result) => result[time]),
      settings,
    );
  const pyramid = { before: pyramidAt("before"), after: pyramidAt("after") };
  return {
    schemaVersion: 1,
    ops: results.flatMap(({ steps }) => steps.map(opOf)),
    moves: results.flatMap(movesOf),
    groups: results.flatMap(({ steps }) => groupsOf(steps).map(groupOf)),
    remaining: results.reduce((total, { remaining }) => total + remaining, 0),
    heldBack: results.flatMap(({ heldBack }) => heldBack),
    findings: results.flatMap(({ after, ids }) => {
      const scope = new Set([...pathsInScope(after, options.scope), ...[...ids.values()].map(pathOfTest)]);
      return findingsIn(after, scope, settings);
    }),
    tests: results.flatMap(outcomesOf),
    pyramid,
    proof: proofOf(results, pyramid, options),
  };
}

function outcomesOf({ before, ids }: Sorted): TestOutcome[] {
  return filesAsWritten(before)
    .flatMap(({ tests }) => tests)
    .flatMap(({ test, verdict }) => {
      const to = ids.get(test.id);
      return to === undefined ? [] : { from: test.id, to, ...verdict };
    });
}

function movesOf({ steps, ids }: Sorted): Move[] {
  const reasons = new Map<string, string[]>();
  for (const { kind, tests, reason } of steps) {
    if (kind !== "extract" && kind !== "flatten") for (const id of tests) append(reasons, id, reason);
  }
  const journeys = [...ids]
    .map(([id, to]) => ({ id, from: pathOfTest(id), to: pathOfTest(to) }))
    .filter(({ from, to }) => from !== to);
  return [...groupBy(journeys, ({ from, to }) => `${from}\0${to}`).values()].flatMap((same) =>
    same.slice(0, 1).map(({ from, to }) => ({
      from,
      to,
      tests: same.length,
      reasons: unique(same.flatMap(({ id }) => reasons.get(id) ?? [])),
    })),
  );
}

/** What fails the proof is held back, so in a result that is given out, every property holds. */
function proofOf(results: readonly Sorted[], pyramid: FixReport["pyramid"], options: FixOptions): Proof {
  const changed = results.filter(({ steps }) => steps.length > 0);
  const tests = changed.flatMap(({ before }) => before.files.flatMap((file) => file.tests)).length;
  const files = changed.flatMap(({ before, after }) => [...changesBetween(before.tree, after.tree).values()]);
  const runs = changed.flatMap(({ trial }) => trial?.detail ?? []);
  const proved = (detail: string) => ({ holds: true, detail: changed.length > 0 ? detail : "nothing changes" });
  return {
    level: options.trial ? "run" : "static",
    parity: proved([`${count(tests, "test has", "tests have")} the same fingerprint as before`, ...runs].join("; ")),
    compileParity: proved(`no new error, with ${count(files.filter(Boolean).length, "file")} written`),
    idempotence: proved("a second plan on the result is empty"),
    monotonicity: proved(
      `the pyramid score goes from ${percent(pyramid.before.score)} to ${percent(pyramid.after.score)}`,
    ),
  };
}
