import { open } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { type Config, DEFAULT_CONFIG } from "../../config/config.js";
import { NoTestsError, UserError } from "../../engine/errors.js";
import { inScope } from "../../engine/projects.js";
import type { Changes } from "../../engine/tree/tree.js";
import type { CheckSummary } from "../../report/markdown.js";
import type { Shift } from "../../report/markdown-bot.js";
import type { Clone } from "../github/clone.js";
import { FatalError } from "../queue/errors.js";
import { packChanges, unpackChanges } from "../sandbox/changes.js";
import type { Fixed, FixOrder, Order, Step } from "../sandbox/protocol.js";
import { fixedSchema, parseReply, plannedSchema } from "../sandbox/replies.js";
import { engineCommand, runSandboxed, type Sandbox } from "../sandbox/sandbox.js";
import { writeSnapshot } from "../sandbox/snapshot.js";
import { vetChanges } from "./vet.js";

export interface Brief {
  readonly config: Config;
  /** The files to report on; by default all. */
  readonly scope: readonly string[] | undefined;
  /** Turns a pull request's tests back into those of its base. */
  readonly undo: Changes | undefined;
  readonly fix: FixOrder | undefined;
  /** Whether to install the project's dependencies, and run its tests or formatter. */
  readonly runsCode: boolean;
}

export interface Analysis {
  readonly check: CheckSummary;
  readonly shift: Shift | undefined;
  /** How many test files the scope holds. */
  readonly testFiles: number;
  /** An error where the findings stand, and the fix could not be proved or trusted. */
  readonly fix: Fix | UserError | undefined;
}

export interface Fix extends Pick<Fixed, "report" | "ops"> {
  readonly changes: Changes;
}

/** Runs the engine on a commit, in the sandbox, and checks what comes back. */
export async function analyse(sandbox: Sandbox, clone: Clone, folder: string, brief: Brief): Promise<Analysis> {
  const [snapshot, installed] = [join(folder, "snapshot"), join(folder, "installed.tar")];
  const target = await open(snapshot, "wx", 0o600);
  const index = await writeSnapshot(clone.files(), target).finally(() => target.close());
  const run = <Value>(step: Step, schema: z.ZodType<Value>, ...more: Handed[]) =>
    runStep(sandbox, { step, config: brief.config, index }, schema, [[snapshot, "r"], ...more]);

  const undo = brief.undo && packChanges(brief.undo);
  const planned = await run({ name: "plan", scope: brief.scope, undo, fix: brief.fix }, plannedSchema);

  async function finish(order: FixOrder, draft: Fixed): Promise<Fix> {
    // A real run can also overrule what the static proof held back.
    const runs = brief.runsCode && draft.changes.length + draft.report.heldBack.length > 0;
    if (runs) await run({ name: "install" }, z.null(), [installed, "wx"]);
    const fixed = runs ? await run({ name: "prove", fix: order }, fixedSchema, [installed, "r"]) : draft;
    const changes = unpackChanges(fixed.changes);
    vetChanges(changes, clone.entries, planned.testFiles);
    return { ...fixed, changes };
  }

  const { check, shift, testFiles, fixed } = planned;
  const fix = brief.fix && fixed && (await finish(brief.fix, fixed).catch(keepUserError));
  return { check, shift, testFiles: testFiles.filter(inScope(brief.scope)).length, fix };
}

/** For `catch`: gives a `UserError` as a value, and throws any other. */
export function keepUserError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  throw error;
}

/** Throws, with the sandbox's own words, unless the engine starts in it. */
export async function probe(sandbox: Sandbox): Promise<void> {
  await runStep(sandbox, { step: { name: "probe" }, config: DEFAULT_CONFIG, index: [] }, z.null(), []);
}

type Handed = readonly [path: string, flags: "r" | "wx"];

async function runStep<Value>(sandbox: Sandbox, order: Order, schema: z.ZodType<Value>, handed: readonly Handed[]) {
  const files = await Promise.all(handed.map(([path, flags]) => open(path, flags, 0o600)));
  const { code, output, errors } = await runSandboxed(sandbox, {
    command: engineCommand(sandbox),
    input: JSON.stringify(order),
    files: files.map(({ fd }) => fd),
    network: order.step.name === "install",
  }).finally(() => Promise.all(files.map((file) => file.close())));

  const reply = code === 0 ? parseReply(output, schema) : undefined;
  if (reply?.kind === "done") return reply.value;
  if (reply) throw reply.kind === "no-tests" ? new NoTestsError("this commit") : new UserError(reply.message);
  const cause = /^\w*Error\b.*|^bwrap: .*/m.exec(errors)?.[0] ?? errors.trim().slice(-300);
  const message = `The ${order.step.name} step ended with status ${code ?? "killed"} and no result. ${cause}`;
  // Only an end that came from outside, such as the kernel's for want of memory, can go better the next time.
  throw code === 0 || code === 1 ? new FatalError(message, { cause: errors }) : new Error(message);
}
