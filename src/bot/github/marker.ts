import * as z from "zod";
import { unique } from "../../engine/collections.js";
import type { Op } from "../../engine/model/op.js";
import { OP_KEY_LENGTH, opKey } from "../../engine/refusals.js";

const markerSchema = z.object({
  source: z.union([z.int().positive(), z.literal("default")]),
  /** The keys of the proposal's ops, concatenated. */
  ops: z.string().regex(/^[\w+/]*$/),
  /** True if `ops` was truncated to fit in the body. */
  cut: z.boolean().optional(),
  /** The scope that a user requested. Later pushes use the same scope. */
  asked: z.enum(["changed", "all"]).optional(),
  /** True if the pull request is closed, but its moves do not count as refused. */
  withdrawn: z.boolean().optional(),
});

/** The state of a proposal, stored in an HTML comment in its body. */
export type ProposalMarker = Readonly<z.output<typeof markerSchema>>;
export type AskedScope = ProposalMarker["asked"];

const MAX_OPS = 5000;
// Text from a repository never starts a line of the body, so it cannot forge a marker.
const MARKER_LINE = /^<!-- fix-tests v1 (\{.*\}) -->(?=\r?$)/m;

export function packOps(ops: readonly Pick<Op, "from" | "to">[]): Pick<ProposalMarker, "ops" | "cut"> {
  const keys = unique(ops.map(opKey));
  return { ops: keys.slice(0, MAX_OPS).join(""), cut: keys.length > MAX_OPS || undefined };
}

export function opKeysOf({ ops }: ProposalMarker): string[] {
  return ops.match(new RegExp(`.{${OP_KEY_LENGTH}}`, "g")) ?? [];
}

export function markerLine(marker: ProposalMarker): string {
  return `<!-- fix-tests v1 ${JSON.stringify(marker)} -->`;
}

export function readMarker(body: string | null | undefined): ProposalMarker | undefined {
  const [, json] = MARKER_LINE.exec(body ?? "") ?? [];
  try {
    return json === undefined ? undefined : markerSchema.parse(JSON.parse(json));
  } catch {
    // Maintainers can edit the body.
    return undefined;
  }
}

export function markWithdrawn(body: string): string {
  const marker = readMarker(body);
  return marker ? body.replace(MARKER_LINE, markerLine({ ...marker, ops: "", cut: undefined, withdrawn: true })) : body;
}
