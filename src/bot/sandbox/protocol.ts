import type { Config } from "../../config/schema.js";
import type { Refusals } from "../../engine/refusals.js";
import type { CheckSummary, FixSummary } from "../../report/markdown.js";
import type { Shift } from "../../report/markdown-bot.js";
import type { PackedChanges } from "./changes.js";
import type { SnapshotIndex } from "./snapshot.js";

// The worker writes one `Order` to the sandbox's standard input, and reads one `Reply` from its standard output.

export const SNAPSHOT_DESCRIPTOR = 3;
/** A tar archive of the project with its dependencies: `install` writes it, and `prove` reads it. */
export const INSTALLED_DESCRIPTOR = 4;

export interface FixOrder {
  readonly scope?: readonly string[] | undefined;
  readonly maxFiles?: number | undefined;
  readonly refusals: Refusals;
}

export interface PlanOrder {
  /** The files to report on; by default all. */
  readonly scope: readonly string[] | undefined;
  /** Turns a pull request's tests back into those of its base. */
  readonly undo: PackedChanges | undefined;
  readonly fix: FixOrder | undefined;
}

export type Step =
  | { readonly name: "probe" }
  /** Runs none of the project's code. */
  | ({ readonly name: "plan" } & PlanOrder)
  | { readonly name: "install" }
  /** Plans again, now with the project's tests and formatter. */
  | { readonly name: "prove"; readonly fix: FixOrder };

export interface Order {
  readonly step: Step;
  readonly config: Config;
  readonly index: SnapshotIndex;
}

export interface Fixed {
  readonly report: FixSummary;
  readonly ops: readonly { readonly from: string; readonly to: string }[];
  readonly changes: PackedChanges;
}

export interface Planned {
  readonly check: CheckSummary;
  /** Every file that a runner collects, in scope or not. */
  readonly testFiles: readonly string[];
  readonly shift?: Shift | undefined;
  readonly fixed?: Fixed | undefined;
}

export type Reply<Value> =
  | { readonly kind: "done"; readonly value: Value }
  | { readonly kind: "no-tests" }
  | { readonly kind: "refused"; readonly message: string };
