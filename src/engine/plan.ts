import { UserError } from "./errors.js";
import type { Suite } from "./model/language.js";
import type { HeldBack, OpKind } from "./model/op.js";
import type { Placement } from "./model/placement.js";
import type { Settings } from "./model/settings.js";
import { type PlanLimits, Planner } from "./planning/planner.js";
import type { PlanStep } from "./planning/step.js";
import { adopt } from "./stages/adopt.js";
import { extract } from "./stages/extract.js";
import { flattenClass } from "./stages/flatten-class.js";
import { flattenLayout } from "./stages/flatten-layout.js";
import { merge } from "./stages/merge.js";
import { moveSelected } from "./stages/move-selected.js";
import { relocate } from "./stages/relocate.js";
import { rename } from "./stages/rename.js";
import { split } from "./stages/split.js";

export const MAX_PASSES = 6;

const STAGES: readonly (readonly [OpKind, (planner: Planner) => void])[] = [
  ["relocate", moveSelected],
  ["adopt", adopt],
  ["flatten", flattenClass],
  ["relocate", relocate],
  ["flatten-layout", flattenLayout],
  ["split", split],
  ["merge", merge],
  ["rename", rename],
];

export interface Plan {
  readonly placement: Placement;
  readonly steps: readonly PlanStep[];
  readonly heldBack: readonly HeldBack[];
}

/** Runs the stages until a pass makes no op. Only then is it known what would be copied, so `extract` comes last. */
export function plan(suite: Suite, settings: Settings, bounds: PlanLimits): Plan {
  const planner = new Planner(suite, settings, bounds);
  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const made = planner.steps.length;
    planner.heldBack = [];
    for (const [kind, stage] of STAGES) if (planner.isOn(kind)) stage(planner);
    if (planner.steps.length > made) continue;
    if (planner.isOn("extract")) extract(planner);
    return { placement: planner.placement, steps: planner.steps, heldBack: planner.heldBack };
  }
  throw unsettled(planner.steps);
}

export function unsettled(steps: readonly PlanStep[]): UserError {
  return new UserError(
    `The plan still changed after ${MAX_PASSES} passes, so no file was changed. ` +
      `It was still moving ${steps.at(-1)?.from}; list that file under \`keep\` to go on without it.`,
  );
}
