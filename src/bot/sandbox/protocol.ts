import type { Config } from "../../config/schema.js";
import type { Refusals } from "../../engine/refusals.js";
import { type Blob, blobOf, type Changes } from "../../engine/tree/tree.js";

import type { SnapshotIndex } from "./snapshot.js";

// The worker writes one `SandboxRequest` to the sandbox's stdin, and reads one reply from its stdout.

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

/** Changes in a form that can be serialised as JSON. */
type PackedChanges = readonly (readonly [path: string, to: { mode: Blob["mode"]; base64: string } | null])[];

export function packChanges(changes: Changes): PackedChanges {
  return [...changes].map(([path, to]) => [
    path,
    to && { mode: to.mode, base64: Buffer.from(to.bytes()).toString("base64") },
  ]);
}

export function unpackChanges(packed: PackedChanges): Changes {
  return new Map(packed.map(([path, to]) => [path, to && blobOf(Buffer.from(to.base64, "base64"), to.mode)]));
}
