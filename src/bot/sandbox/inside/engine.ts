import type { Config } from "../../../config/schema.js";
import { check } from "../../../engine/check.js";
import type { Language } from "../../../engine/model/language.js";
import type { FixOptions } from "../../../engine/model/options.js";
import { fix } from "../../../engine/pipeline.js";
import { pathsInScope } from "../../../engine/projects.js";
import { opKey, type Refusals } from "../../../engine/refusals.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { packChanges, unpackChanges } from "../changes.js";
import type { Fixed, FixOrder, Planned, PlanOrder } from "../protocol.js";
import { readOnce } from "./read-once.js";
import { shiftOf } from "./shift.js";

export async function planned(tree: Tree, config: Config, { scope, undo, fix: order }: PlanOrder): Promise<Planned> {
  const reading = await readOnce(tree);
  const { findings, pyramid, excused } = await check(tree, reading.languages, config, { scope });
  return {
    check: { findings, pyramid, excused },
    testFiles: reading.suites.flatMap((suite) => [...pathsInScope(suite)]),
    shift: undo && (await shiftOf(tree, reading, config, unpackChanges(undo))),
    fixed: order && (await fixed(tree, reading.languages, config, order)),
  };
}

export async function fixed(
  tree: Tree,
  languages: readonly Language[],
  config: Config,
  order: FixOrder,
  runners: FixOptions = {},
): Promise<Fixed> {
  const { scope, maxFiles, refusals } = order;
  const options = { ...runners, scope, maxFiles, refuse: refuser(refusals) };
  const { changes, report } = await fix(tree, languages, config, options);
  const { moves, remaining, heldBack, findings, pyramid, proof } = report;
  return {
    report: { moves, remaining, heldBack, findings, pyramid, proof },
    ops: report.ops.map(({ from, to }) => ({ from, to })),
    changes: packChanges(changes),
  };
}

function refuser({ ops, all }: Refusals): FixOptions["refuse"] {
  return (op) => {
    const pull = ops[opKey(op)] ?? all;
    if (pull === undefined) return undefined;
    return `It was refused by closing pull request ${pull}. Comment \`/fix-tests\` there to have it offered again.`;
  };
}
