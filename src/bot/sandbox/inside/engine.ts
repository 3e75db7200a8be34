import type { Config } from "../../../config/schema.js";
import { check } from "../../../engine/check.js";
import type { Language } from "../../../engine/model/language.js";
import type { FixOptions } from "../../../engine/model/options.js";
import { fix } from "../../../engine/pipeline.js";
import { pathsInScope } from "../../../engine/projects.js";
import { opKey, type Refusals } from "../../../engine/refusals.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { packChanges, unpackChanges } from "../changes.js";
import type { FixReply, FixRequest, PlanReply, PlanRequest } from "../protocol.js";
import { readOnce } from "./read-once.js";
import { statsDeltaOf } from "./stats-delta.js";

export async function runPlan(
  tree: Tree,
  config: Config,
  { scope, undo, fix: request }: PlanRequest,
): Promise<PlanReply> {
  const shared = await readOnce(tree, config);
  const { findings, pyramid, excused } = await check(tree, shared.languages, config, { scope });
  return {
    check: { findings, pyramid, excused },
    testFiles: shared.suites.flatMap((suite) => [...pathsInScope(suite)]),
    statsDelta: undo && (await statsDeltaOf(tree, shared, config, unpackChanges(undo))),
    fixed: request && (await runFix(tree, shared.languages, config, request)),
  };
}

export async function runFix(
  tree: Tree,
  languages: readonly Language[],
  config: Config,
  request: FixRequest,
  runners: FixOptions = {},
): Promise<FixReply> {
  const { scope, maxFiles, refusals } = request;
  const options = { ...runners, scope, maxFiles, refuse: refusalCheck(refusals) };
  const { changes, report } = await fix(tree, languages, config, options);
  const { moves, remaining, heldBack, findings, pyramid, proof } = report;
  return {
    report: { moves, remaining, heldBack, findings, pyramid, proof },
    ops: report.ops.map(({ from, to }) => ({ from, to })),
    changes: packChanges(changes),
  };
}

function refusalCheck({ ops, all }: Refusals): FixOptions["refuse"] {
  return (op) => {
    const pull = ops[opKey(op)] ?? all;
    if (pull === undefined) return undefined;
    return `It was refused by closing pull request ${pull}. Comment \`/fix-tests\` there, and the bot will offer it again.`;
  };
}
