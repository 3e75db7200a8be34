import type { Config } from "../../config/schema.js";
import type { Refusals } from "../../engine/refusals.js";
import type { CheckSummary, FixSummary } from "../../report/markdown.js";
import type { StatsDelta } from "../../report/markdown-bot.js";
import type { PackedChanges } from "./changes.js";
import type { SnapshotIndex } from "./snapshot.js";

// The worker writes one `SandboxRequest` to the sandbox's stdin, and reads one `SandboxReply` from its stdout.

export const SNAPSHOT_DESCRIPTOR = 3;
/** A tar archive of the project with its dependencies: `install` writes it, and `prove` reads it. */
export const INSTALLED_DESCRIPTOR = 4;

export interface FixRequest {
  readonly scope?: readonly string[] | undefined;
  readonly maxFiles?: number | undefined;
  readonly refusals: Refusals;
}

export interface PlanRequest {
  /** The files to report on; by default all. */
  readonly scope: readonly string[] | undefined;
  /** The changes that revert a pull request's tests to the base commit. */
  readonly undo: PackedChanges | undefined;
  readonly fix: FixRequest | undefined;
}

export type SandboxStep =
  | { readonly name: "probe" }
  /** Runs none of the project's code. */
  | ({ readonly name: "plan" } & PlanRequest)
  | { readonly name: "install" }
  /** Plans again, and runs the project's tests and formatter. */
  | { readonly name: "prove"; readonly fix: FixRequest };

export interface SandboxRequest {
  readonly step: SandboxStep;
  readonly config: Config;
  readonly index: SnapshotIndex;
}

export interface FixReply {
  readonly report: FixSummary;
  readonly ops: readonly { readonly from: string; readonly to: string }[];
  readonly changes: PackedChanges;
}

export interface PlanReply {
  readonly check: CheckSummary;
  /** All test files that a runner collects, including those outside the scope. */
  readonly testFiles: readonly string[];
  readonly statsDelta?: StatsDelta | undefined;
  readonly fixed?: FixReply | undefined;
}

export type SandboxReply<Value> =
  | { readonly kind: "done"; readonly value: Value }
  | { readonly kind: "no-tests" }
  | { readonly kind: "refused"; readonly message: string };
