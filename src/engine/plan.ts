import { UserError } from "./errors.js";
import type { Suite } from "./model/language.js";
import type { Layout } from "./model/layout.js";
import type { HeldBack, OpKind } from "./model/op.js";
import type { Settings } from "./model/settings.js";
import { Board, type Bounds } from "./planning/board.js";
import type { Step } from "./planning/step.js";
import { adopt } from "./stages/adopt.js";
import { extract } from "./stages/extract.js";
import { flatten } from "./stages/flatten.js";
import { flattenLayout } from "./stages/flatten-layout.js";
import { merge } from "./stages/merge.js";
import { pick } from "./stages/pick.js";
import { relocate } from "./stages/relocate.js";
import { rename } from "./stages/rename.js";
import { split } from "./stages/split.js";

export const MAX_PASSES = 6;

const STAGES: readonly (readonly [OpKind, (board: Board) => void])[] = [
  ["relocate", pick],
  ["adopt", adopt],
  ["flatten", flatten],
  ["relocate", relocate],
  ["flatten-layout", flattenLayout],
  ["split", split],
  ["merge", merge],
  ["rename", rename],
];

export interface Plan {
  readonly layout: Layout;
  readonly steps: readonly Step[];
  readonly heldBack: readonly HeldBack[];
}

/** Runs the stages until a pass makes no op. Only then is it known what would be copied, so `extract` comes last. */
export function plan(suite: Suite, settings: Settings, bounds: Bounds): Plan {
  const board = new Board(suite, settings, bounds);
  for (let pass = 1; pass <= MAX_PASSES; pass++) {
    const made = board.steps.length;
    board.heldBack = [];
    for (const [kind, stage] of STAGES) if (board.isOn(kind)) stage(board);
    if (board.steps.length > made) continue;
    if (board.isOn("extract")) extract(board);
    return { layout: board.layout, steps: board.steps, heldBack: board.heldBack };
  }
  throw unsettled(board.steps);
}

export function unsettled(steps: readonly Step[]): UserError {
  return new UserError(
    `The plan did not settle in ${MAX_PASSES} passes, so nothing was changed. ` +
      `It was still moving ${steps.at(-1)?.from}; list that file under \`keep\` to go on without it.`,
  );
}
