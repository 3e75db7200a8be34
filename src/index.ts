// The library's whole surface. docs/library.md describes it.

export { DEFAULT_CONFIG } from "./config/defaults.js";
export { ConfigError } from "./config/error.js";
export { findConfig } from "./config/find.js";
export type { Config } from "./config/schema.js";
export { check } from "./engine/check.js";
export { NoTestsError, UserError } from "./engine/errors.js";
export { type ExplainOptions, explain } from "./engine/explain.js";
export type { ExplainReport } from "./engine/model/explanation.js";
export type { Finding, Severity } from "./engine/model/finding.js";
export type { HeldBack, Op, OpKind } from "./engine/model/op.js";
export type { CheckOptions, FixOptions } from "./engine/model/options.js";
export type { CheckReport, FixReport, Move, Proof, Pyramid, TestOutcome } from "./engine/model/report.js";
export type { Settings } from "./engine/model/settings.js";
export type { Tier } from "./engine/model/tier.js";
export { type FixResult, fix } from "./engine/pipeline.js";
export { type Blob, type Changes, type Tree, treeOf, withChanges } from "./engine/tree/tree.js";
export { LANGUAGES } from "./languages/all.js";
export { checkCheckout } from "./local/check.js";
export { explainTarget } from "./local/explain.js";
export { fixCheckout } from "./local/fix.js";
export { type Checkout, type CheckoutOptions, openCheckout } from "./local/open.js";
export { applyChanges } from "./workspace/apply.js";
