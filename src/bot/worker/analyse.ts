import { open } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { DEFAULT_CONFIG } from "../../config/defaults.js";
import type { Config } from "../../config/schema.js";
import { NoTestsError, UserError } from "../../engine/errors.js";
import { layoutFor } from "../../engine/layouts/choose.js";
import { inScope } from "../../engine/projects.js";
import type { Changes } from "../../engine/tree/tree.js";
import type { CheckSummary } from "../../report/markdown.js";
import type { StatsDelta } from "../../report/markdown-bot.js";
import { RUNNERS } from "../../runners/all.js";
import type { Clone } from "../github/clone.js";
import { FatalError } from "../queue/errors.js";
import type { FixRequest, PlanRequest, SandboxRequest, SandboxStep } from "../sandbox/protocol.js";
import { unpackChanges } from "../sandbox/protocol.js";
import type { FixReply } from "../sandbox/reply-schemas.js";
import { fixReplySchema, parseReply, planReplySchema } from "../sandbox/reply-schemas.js";
import { engineCommand, runSandboxed, type Sandbox } from "../sandbox/sandbox.js";
import { writeSnapshot } from "../sandbox/snapshot.js";
import { validateChanges } from "./validate-changes.js";

interface AnalysisRequest extends PlanRequest {
  readonly config: Config;
  /** Whether to install the project's dependencies, and run its tests or formatter. */
  readonly runsCode: boolean;
}

export interface CommitAnalysis {
  readonly check: CheckSummary;
  readonly statsDelta: StatsDelta | undefined;
  /** The number of test files in scope. */
  readonly testFiles: number;
  /** An error if the fix could not be proved or failed validation. The findings are still valid then. */
  readonly fix: ValidatedFix | UserError | undefined;
}

export interface ValidatedFix extends Pick<FixReply, "report" | "ops"> {
  readonly changes: Changes;
}

/** Runs the engine on a commit in the sandbox, and validates the result. */
export async function analyse(
  sandbox: Sandbox,
  clone: Clone,
  folder: string,
  { config, runsCode, ...plan }: AnalysisRequest,
): Promise<CommitAnalysis> {
  const [snapshot, installed] = [join(folder, "snapshot"), join(folder, "installed.tar")];
  const target = await open(snapshot, "wx", 0o600);
  const index = await writeSnapshot(clone.files(), target).finally(() => target.close());
  const run = <Value>(step: SandboxStep, schema: z.ZodType<Value>, ...more: SharedFile[]) =>
    runStep(sandbox, { step, config, index }, schema, [[snapshot, "r"], ...more]);

  const planned = await run({ name: "plan", ...plan }, planReplySchema);

  async function finish(fixRequest: FixRequest, draft: FixReply): Promise<ValidatedFix> {
    // A real run can also allow moves that the static proof held back.
    const runs = runsCode && draft.changes.length + draft.report.heldBack.length > 0;
    if (runs) await run({ name: "install" }, z.null(), [installed, "wx"]);
    const fixed = runs ? await run({ name: "prove", fix: fixRequest }, fixReplySchema, [installed, "r"]) : draft;
    const changes = unpackChanges(fixed.changes);
    validateChanges(changes, clone.entries, planned.testFiles, layoutFor(config));
    return { ...fixed, changes };
  }

  const { check, statsDelta, testFiles, fixed } = planned;
  const fix = plan.fix && fixed && (await finish(plan.fix, fixed).catch(catchUserError));
  return { check, statsDelta, testFiles: testFiles.filter(inScope(plan.scope)).length, fix };
}

/** For `catch`: returns a `UserError` as a value, and rethrows any other error. */
export function catchUserError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  throw error;
}

/** Throws with the sandbox's error output if the engine cannot start in it. */
export async function probeSandbox(sandbox: Sandbox): Promise<void> {
  await runStep(sandbox, { step: { name: "probe" }, config: DEFAULT_CONFIG, index: [] }, z.null(), []);
}

type SharedFile = readonly [path: string, flags: "r" | "wx"];

async function runStep<Value>(
  sandbox: Sandbox,
  request: SandboxRequest,
  schema: z.ZodType<Value>,
  shared: readonly SharedFile[],
) {
  const files = await Promise.all(shared.map(([path, flags]) => open(path, flags, 0o600)));
  const { code, output, errors } = await runSandboxed(sandbox, {
    command: engineCommand(sandbox),
    input: JSON.stringify(request),
    files: files.map(({ fd }) => fd),
    network: request.step.name === "install",
  }).finally(() => Promise.all(files.map((file) => file.close())));

  const reply = code === 0 ? parseReply(output, schema) : undefined;
  if (reply?.kind === "done") return reply.value;
  if (reply) throw reply.kind === "no-tests" ? new NoTestsError("this commit", RUNNERS) : new UserError(reply.message);
  const cause = /^\w*Error\b.*|^bwrap: .*/m.exec(errors)?.[0] ?? errors.trim().slice(-300);
  const message = `The ${request.step.name} step ended with status ${code ?? "killed"} and no result. ${cause}`;
  // Retry only if the process was killed from outside, for example by the kernel when memory ran out.
  throw code === 0 || code === 1 ? new FatalError(message, { cause: errors }) : new Error(message);
}
