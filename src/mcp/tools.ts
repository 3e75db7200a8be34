import { statSync } from "node:fs";
import { resolve } from "node:path";
import * as z from "zod";
import { UserError } from "../engine/errors.js";
import { ruleNamed } from "../engine/rules/all.js";
import { code } from "../engine/words.js";
import { checkCheckout } from "../local/check.js";
import { explainTarget } from "../local/explain.js";
import { fixCheckout } from "../local/fix.js";
import { openCheckout } from "../local/open.js";
import { gitDiff } from "../report/diff.js";
import { ruleReport } from "../report/formats.js";
import { checkHeadline, fixHeadline, viewOf } from "../report/view.js";
import { applyChanges } from "../workspace/apply.js";
import type { ToolCall } from "./call.js";

// Inputs are strict, so that a misspelt `apply` is an error instead of a silent dry run.

const path = z
  .string()
  .min(1)
  .default(".")
  .describe("A project, or a folder or test file in it. Relative to the server's working directory.");
const mixed = z
  .enum(["keep", "split"])
  .optional()
  .describe("Whether a file with tests of several tiers stays whole or is split. Defaults to the config.");
const tests = z.boolean().default(false).describe("Also list every test with its tier and evidence. This is long.");

export const auditFixInput = z.strictObject({
  path,
  apply: z.boolean().default(false).describe("Write the changes, all or none. By default nothing is written."),
  verify: z
    .enum(["static", "run"])
    .optional()
    .describe("`run` also runs the project's tests, on copies, before and after. Defaults to the config."),
  mixed,
  diff: z.boolean().default(false).describe("Also return the changes as a patch."),
  tests,
});

export async function auditFix(input: z.output<typeof auditFixInput>, { notify, progress, signal }: ToolCall) {
  const checkout = await openCheckout([input.path], { config: { mixed: input.mixed, verify: input.verify }, notify });
  const { changes, report } = await fixCheckout(checkout, { progress });
  const view = viewOf(checkout, { changes, report }, input.apply);
  const diff = input.diff ? gitDiff(view.files).toString() : undefined;
  signal.throwIfAborted();
  if (input.apply) await applyChanges(checkout, changes, report.moves);
  const summary = fixHeadline(view);
  return { summary, applied: input.apply, root: checkout.root, ...withTests(report, input.tests), diff };
}

export const checkInput = z.strictObject({
  path,
  since: z.string().min(1).optional().describe("A git ref. Only the files that changed since then are checked."),
  mixed,
  tests,
});

export async function check(input: z.output<typeof checkInput>, { notify }: ToolCall) {
  const checkout = await openCheckout([input.path], { config: { mixed: input.mixed }, notify });
  const report = await checkCheckout(checkout, { since: input.since });
  return { summary: checkHeadline(report), root: checkout.root, ...withTests(report, input.tests) };
}

export const explainInput = z.strictObject({
  target: z.string().min(1).describe("A test file, a folder, a test id (`path::name`), a test name, or a rule name."),
  path: path.describe("The folder that `target` is relative to. Defaults to the server's working directory."),
  mixed,
});

export async function explain(input: z.output<typeof explainInput>, { notify }: ToolCall) {
  const rule = ruleNamed(input.target);
  if (rule) return ruleReport(rule);
  return explainTarget(input.target, { cwd: folderAt(input.path), config: { mixed: input.mixed }, notify });
}

function folderAt(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new UserError(`There is no folder ${code(path)}.`);
  return resolve(path);
}

/** Leaves out the list of tests unless it was requested. Thousands of tests would fill an agent's context. */
function withTests<Report extends { readonly tests: unknown }>({ tests, ...rest }: Report, isWanted: boolean) {
  return isWanted ? { ...rest, tests } : rest;
}
