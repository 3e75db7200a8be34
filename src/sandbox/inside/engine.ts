import type { Config } from "../../config/schema.js";
import { check } from "../../engine/check.js";
import { unique } from "../../engine/collections.js";
import type { FixOptions } from "../../engine/model/options.js";
import { fix } from "../../engine/pipeline.js";
import type { Tree } from "../../engine/tree/tree.js";
import { opKey } from "../../github/op-key.js";
import type { Refusals } from "../../github/proposals.js";
import { LANGUAGES } from "../../languages/all.js";
import type { Fixed, FixOrder, Planned } from "../protocol.js";

export async function planned(
  tree: Tree,
  config: Config,
  scope: readonly string[] | undefined,
  order: FixOrder | undefined,
): Promise<Planned> {
  const { findings, pyramid, tests } = await check(tree, LANGUAGES, config);
  const wanted = scope && new Set(scope);
  return {
    check: { findings: findings.filter(({ path }) => wanted?.has(path) ?? true), pyramid },
    testFiles: unique(tests.map(({ from }) => from.split("::", 1).join())),
    fixed: order && (await fixed(tree, config, order)),
  };
}

export async function fixed(tree: Tree, config: Config, order: FixOrder, runners: FixOptions = {}): Promise<Fixed> {
  const { scope, maxFiles, refusals } = order;
  const options = { ...runners, scope, maxFiles, refuse: refuser(refusals) };
  const { changes, report } = await fix(tree, LANGUAGES, config, options);
  const { moves, remaining, heldBack, findings, pyramid, proof } = report;
  return {
    report: { moves, remaining, heldBack, findings, pyramid, proof },
    ops: report.ops.map(({ from, to }) => ({ from, to })),
    changes: [...changes].map(([path, blob]) => [
      path,
      blob && { mode: blob.mode, base64: Buffer.from(blob.bytes()).toString("base64") },
    ]),
  };
}

function refuser({ ops, all }: Refusals): FixOptions["refuse"] {
  return (op) => {
    const pull = ops[opKey(op)] ?? all;
    if (pull === undefined) return undefined;
    return `It was refused by closing pull request ${pull}. Comment \`/fix-tests\` there to have it offered again.`;
  };
}
