import { statSync } from "node:fs";
import { resolve } from "node:path";
import * as z from "zod";
import { UserError } from "../engine/errors.js";
import { ruleNamed } from "../engine/rules/catalogue.js";
import { code } from "../engine/words.js";
import { checkCheckout } from "../local/check.js";
import { explainTarget } from "../local/explain.js";
import { fixCheckout } from "../local/fix.js";
import { openCheckout } from "../local/open.js";
import { gitDiff } from "../report/diff.js";
import { fileChanges } from "../report/file-changes.js";
import { checkHeadline, fixHeadline } from "../report/view.js";
import { applyChanges } from "../workspace/apply.js";
import type { Call } from "./call.js";

// Inputs are strict, so that a misspelt `apply` is an error and no dry run.

const path = z
  .string()
  .min(1)
  .default(".")
  .describe("A project, or a folder or test file in it. A relative path starts where the server was started.");
const mixed = z
  .enum(["keep", "split"])
  .optional()
  .describe("Whether a file with tests of several tiers stays whole or is divided. By default, as the config says.");
const tests = z.boolean().default(false).describe("Also list every test with its tier and evidence. This is long.");

export const auditFixInput = z.strictObject({
  path,
  apply: z.boolean().default(false).describe("Write the changes, all or none. By default nothing is written."),
  verify: z
    .enum(["static", "run"])
    .optional()
    .describe("`run` also runs the project's tests, on copies, before and after. By default, as the config says."),
  mixed,
  diff: z.boolean().default(false).describe("Also give the changes as a patch."),
  tests,
});

export async function auditFix(input: z.output<typeof auditFixInput>, { notify, progress, signal }: Call) {
  const checkout = await openCheckout([input.path], { config: { mixed: input.mixed, verify: input.verify }, notify });
  const { changes, report } = await fixCheckout(checkout, { progress });
  const view = { report, files: fileChanges(checkout.tree, changes, report.moves), applied: input.apply };
  const diff = input.diff ? gitDiff(view.files).toString() : undefined;
  signal.throwIfAborted();
  if (input.apply) await applyChanges(checkout, changes, report.moves);
  const summary = fixHeadline(view);
  return { summary, applied: input.apply, root: checkout.root, ...withTests(report, input.tests), diff };
}

export const checkInput = z.strictObject({
  path,
  since: z.string().min(1).optional().describe("A git ref. Only the files that changed since then are looked at."),
  mixed,
  tests,
});

export async function check(input: z.output<typeof checkInput>, { notify }: Call) {
  const checkout = await openCheckout([input.path], { config: { mixed: input.mixed }, notify });
  const report = await checkCheckout(checkout, { since: input.since });
  return { summary: checkHeadline(report), root: checkout.root, ...withTests(report, input.tests) };
}

export const explainInput = z.strictObject({
  target: z
    .string()
    .min(1)
    .describe("A test file, a folder, a test's id (`path::name`), a test's name alone, or the name of a rule."),
  path: path.describe("The folder from which `target` starts. By default, where the server was started."),
  mixed,
});

export async function explain(input: z.output<typeof explainInput>, { notify }: Call) {
  const rule = ruleNamed(input.target);
  if (rule) return { schemaVersion: 1, rule: rule.name, severity: rule.severity, docs: rule.docs };
  return explainTarget(input.target, { cwd: folderAt(input.path), config: { mixed: input.mixed }, notify });
}

function folderAt(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new UserError(`There is no folder ${code(path)}.`);
  return resolve(path);
}

/** A list of thousands of tests would fill an agent's context, so it has to be asked for. */
function withTests<Report extends { readonly tests: unknown }>({ tests, ...rest }: Report, isWanted: boolean) {
  return isWanted ? { ...rest, tests } : rest;
}
