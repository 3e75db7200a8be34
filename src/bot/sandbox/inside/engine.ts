import type { Config } from "../../../config/schema.js";
import { check } from "../../../engine/check.js";
import { memoize } from "../../../engine/collections.js";
import type { Language } from "../../../engine/model/language.js";
import type { FixOptions } from "../../../engine/model/options.js";
import { fix } from "../../../engine/pipeline.js";
import { pathsInScope, projectsOf } from "../../../engine/projects.js";
import { opKey, type Refusals } from "../../../engine/refusals.js";
import { stats } from "../../../engine/tools/stats.js";
import { type Changes, type Tree, withChanges } from "../../../engine/tree/tree.js";
import { LANGUAGES } from "../../../languages/all.js";
import type { FixRequest, PlanRequest } from "../protocol.js";
import { packChanges, unpackChanges } from "../protocol.js";
import type { FixReply, PlanReply } from "../reply-schemas.js";

export async function runPlan(tree: Tree, config: Config, request: PlanRequest): Promise<PlanReply> {
  // `check`, `stats` and `fix` share these projects, so that the tree is read only once.
  const projects = (await projectsOf(tree, LANGUAGES, config)).map((project) => ({
    ...project,
    read: memoize((state: Tree) => project.read(state), new WeakMap()),
  }));
  const languages = [{ projects: async () => projects }];
  const suites = projects.map(({ read }) => read(tree));

  /** Stats for the files that a pull request changes, before and after. `undo` reverts them to the base commit. */
  async function statsDeltaOf(undo: Changes) {
    const facts = await Promise.all(suites.map((suite) => suite.qualityFacts()));
    const testSide = new Set(facts.flatMap(({ paths }) => paths));
    // Revert only test files: a project always uses the production code of the first tree that it read.
    const tests = new Map([...undo].filter(([path]) => testSide.has(path) || !tree.has(path)));
    const totals = async (state: Tree) => (await stats(state, languages, config, { scope: [...tests.keys()] })).totals;
    return { after: await totals(tree), before: await totals(withChanges(tree, tests)) };
  }

  const { findings, pyramid, excused } = await check(tree, languages, config, { scope: request.scope });
  return {
    check: { findings, pyramid, excused },
    testFiles: suites.flatMap((suite) => [...pathsInScope(suite)]),
    statsDelta: request.undo && (await statsDeltaOf(unpackChanges(request.undo))),
    fixed: request.fix && (await runFix(tree, languages, config, request.fix)),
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
