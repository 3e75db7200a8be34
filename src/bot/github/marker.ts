import * as z from "zod";
import { unique } from "../../engine/collections.js";
import type { Op } from "../../engine/model/op.js";
import { OP_KEY_LENGTH, opKey } from "../../engine/refusals.js";

const markerSchema = z.object({
  source: z.union([z.int().positive(), z.literal("default")]),
  /** The keys of its ops, end to end. */
  ops: z.string().regex(/^[\w+/]*$/),
  /** It has more ops than a body can hold. */
  cut: z.boolean().optional(),
  /** What a person asked for. Later pushes keep to it. */
  asked: z.enum(["changed", "all"]).optional(),
  /** It is closed, and that is no refusal. */
  withdrawn: z.boolean().optional(),
});

/** What the bot remembers about a proposal, hidden in its body. */
export type Marker = Readonly<z.output<typeof markerSchema>>;

const MAX_OPS = 5000;
// Text from a repository never starts a line of the body, so it cannot pose as a marker.
const MARKER_LINE = /^<!-- fix-tests v1 (\{.*\}) -->(?=\r?$)/m;

export function packOps(ops: readonly Pick<Op, "from" | "to">[]): Pick<Marker, "ops" | "cut"> {
  const keys = unique(ops.map(opKey));
  return { ops: keys.slice(0, MAX_OPS).join(""), cut: keys.length > MAX_OPS || undefined };
}

export function opKeysOf({ ops }: Marker): string[] {
  return ops.match(new RegExp(`.{${OP_KEY_LENGTH}}`, "g")) ?? [];
}

export function markerLine(marker: Marker): string {
  return `<!-- fix-tests v1 ${JSON.stringify(marker)} -->`;
}

export function readMarker(body: string | null | undefined): Marker | undefined {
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
