import { type Blob, blobOf, type Changes } from "../../engine/tree/tree.js";

/** Changes in a form that can be serialised as JSON. */
export type PackedChanges = readonly (readonly [path: string, to: { mode: Blob["mode"]; base64: string } | null])[];

export function packChanges(changes: Changes): PackedChanges {
  return [...changes].map(([path, to]) => [
    path,
    to && { mode: to.mode, base64: Buffer.from(to.bytes()).toString("base64") },
  ]);
}

export function unpackChanges(packed: PackedChanges): Changes {
  return new Map(packed.map(([path, to]) => [path, to && blobOf(Buffer.from(to.base64, "base64"), to.mode)]));
}
