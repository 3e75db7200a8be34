import { autofix } from "../engine/autofix.js";
import { check, nextBaseline } from "../engine/check.js";
import type { CheckOptions } from "../engine/model/options.js";
import type { CheckReport } from "../engine/model/report.js";
import { inScope } from "../engine/projects.js";
import { BASELINE_PATH } from "../engine/rules/baseline.js";
import { blobOf, changesBetween, withChanges } from "../engine/tree/tree.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import { applyChanges } from "../workspace/apply.js";
import { cacheFor } from "../workspace/cache.js";
import { changedSince } from "../workspace/changed.js";
import { type Checkout, requireTestsInScope } from "./open.js";
import { type Progress, withProgressReports } from "./progress.js";

export interface CheckRequest {
  /** A git ref. Only the files changed since the merge base with it are checked. */
  readonly since?: string | undefined;
  /** Writes the safe fixes. */
  readonly fix?: boolean | undefined;
  /** Writes the safe fixes, and each unsafe fix that leaves the test results the same. */
  readonly unsafeFixes?: boolean | undefined;
  /** Writes a baseline that hides all current findings. */
  readonly updateBaseline?: boolean | undefined;
  /** Set it to false to also get the findings that the baseline hides. */
  readonly baseline?: boolean | undefined;
  /** Set it to false to neither read nor write the cache. */
  readonly cache?: boolean | undefined;
  readonly progress?: Progress | undefined;
}

/** Writes what the request asks for, then reports on the tests. */
export async function checkCheckout(checkout: Checkout, request: CheckRequest = {}): Promise<CheckReport> {
  const { config, root } = checkout;
  const scope =
    request.since === undefined ? checkout.scope : changedSince(root, request.since).filter(inScope(checkout.scope));
  const options = { scope, baseline: request.baseline };
  const fixes = request.fix || request.unsafeFixes ? await autofixIn(checkout, options, request) : undefined;
  let tree = fixes?.tree ?? checkout.tree;
  if (request.updateBaseline) {
    const text = await nextBaseline(tree, LANGUAGES, config, options);
    tree = withChanges(tree, new Map([[BASELINE_PATH, blobOf(text)]]));
  }
  const cache = request.cache === false ? undefined : cacheFor(root);
  const report = await check(tree, withProgressReports(LANGUAGES, request.progress), config, { ...options, cache });
  if (request.since === undefined && !report.excused) requireTestsInScope(checkout, report);
  if (tree !== checkout.tree) await applyChanges(checkout, changesBetween(checkout.tree, tree));
  return fixes ? { ...report, mending: { fixed: fixes.fixed, refused: fixes.refused } } : report;
}

async function autofixIn(checkout: Checkout, options: CheckOptions, { unsafeFixes, progress }: CheckRequest) {
  const config = { ...checkout.config, verify: unsafeFixes ? "run" : "static" } as const;
  const runners = await runOptions({ origin: checkout, config, progress });
  return autofix(checkout.tree, LANGUAGES, config, { ...options, ...runners });
}
