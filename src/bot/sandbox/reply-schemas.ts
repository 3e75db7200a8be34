import * as z from "zod";
import { OP_KINDS } from "../../engine/model/op.js";
import { TIERS } from "../../engine/model/tier.js";

// The project's code could have forged the reply, so all of it is validated.

const list = <Item extends z.ZodType>(item: Item) => z.array(item).readonly();
const count = z.int().min(0);
const step = { from: z.string(), to: z.string() };
const property = z.object({ holds: z.boolean(), detail: z.string() });
const pyramid = z.object({ counts: z.record(z.enum([...TIERS, "unsorted"]), count), score: z.number().min(0).max(1) });
const findings = list(
  z.object({
    rule: z.string(),
    path: z.string(),
    line: count,
    severity: z.enum(["warning", "error"]),
    message: z.string(),
    fix: z.enum(["safe", "unsafe"]).optional(),
  }),
);

const content = z.object({ mode: z.enum(["file", "executable", "symlink"]), base64: z.string() });
const byTier = z.record(z.enum(TIERS), count);
const counts = z.object({ tests: byTier, placed: byTier, mocks: count, patches: count, callAssertions: count });

export const fixReplySchema = z.object({
  report: z.object({
    moves: list(z.object({ ...step, tests: count, reasons: list(z.string()) })),
    remaining: count,
    heldBack: list(z.object({ path: z.string(), kind: z.enum(OP_KINDS), reason: z.string() })),
    findings,
    pyramid: z.object({ before: pyramid, after: pyramid }),
    proof: z.object({
      level: z.enum(["static", "run"]),
      parity: property,
      compileParity: property,
      idempotence: property,
      monotonicity: property,
    }),
  }),
  ops: list(z.object(step)),
  changes: list(z.tuple([z.string(), content.nullable()]).readonly()),
});

export const planReplySchema = z.object({
  check: z.object({ findings, pyramid, excused: count.optional() }),
  /** All test files that a runner collects, including those outside the scope. */
  testFiles: list(z.string()),
  statsDelta: z.object({ before: counts, after: counts }).optional(),
  fixed: fixReplySchema.optional(),
});

export type FixReply = z.output<typeof fixReplySchema>;
export type PlanReply = z.output<typeof planReplySchema>;
export type SandboxReply = NonNullable<ReturnType<typeof parseReply<unknown>>>;

export function parseReply<Value>(output: Buffer, value: z.ZodType<Value>) {
  const reply = z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("done"), value }),
    z.object({ kind: z.literal("no-tests") }),
    z.object({ kind: z.literal("refused"), message: z.string() }),
  ]);
  try {
    return reply.parse(JSON.parse(output.toString()));
  } catch {
    return undefined;
  }
}
