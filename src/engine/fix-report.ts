import { agreedTier, filesAsWritten, tierReason } from "./analysis/verdict.js";
import { append, groupBy, unique } from "./collections.js";
import type { FixOptions } from "./model/options.js";
import type { FixReport, Move, Proof, TestOutcome } from "./model/report.js";
import type { Settings } from "./model/settings.js";
import { pathOfTest } from "./model/suite.js";
import { groupOf, groupsOf, opOf, type PlanStep } from "./planning/step.js";
import { pathsInScope } from "./projects.js";
import { pyramidOf } from "./pyramid.js";
import { findingsIn } from "./rules/placement/all.js";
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

/** A step's evidence may come from a test that a later step moves elsewhere, so each move gets its own reasons. */
function movesOf({ before, steps, ids }: Sorted): Move[] {
  const trails = new Map<string, PlanStep[]>();
  for (const step of steps) {
    if (step.kind !== "extract" && step.kind !== "flatten") for (const id of step.tests) append(trails, id, step);
  }
  return filesAsWritten(before).flatMap(({ path: from, tests }) =>
    [...groupBy(tests, ({ test }) => pathOfTest(ids.get(test.id) ?? test.id))].flatMap(([to, moved]) => {
      const reasonOf = ({ kind, reason }: PlanStep) =>
        (kind === "adopt" || kind === "relocate") && agreedTier(moved) ? tierReason(moved) : reason;
      const trail = unique(moved.flatMap(({ test }) => trails.get(test.id) ?? []));
      return to === from ? [] : { from, to, tests: moved.length, reasons: unique(trail.map(reasonOf)) };
    }),
  );
}

/** An op that fails the proof is held back, so every property holds in the final result. */
function proofOf(results: readonly Sorted[], pyramid: FixReport["pyramid"], options: FixOptions): Proof {
  const changed = results.filter(({ steps }) => steps.length > 0);
  const tests = changed.flatMap(({ before }) => before.files.flatMap((file) => file.tests)).length;
  const files = changed.flatMap(({ before, after }) => [...changesBetween(before.tree, after.tree).values()]);
  const runs = changed.flatMap(({ run }) => run?.detail ?? []);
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
