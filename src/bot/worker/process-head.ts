import { join } from "node:path";
import picomatch from "picomatch";
import type { Config } from "../../config/schema.js";
import { NoTestsError, UserError } from "../../engine/errors.js";
import { inScope } from "../../engine/projects.js";
import { MEGABYTE } from "../../workspace/limits.js";
import { changedFiles, revertToBaseTests } from "../github/changed-files.js";
import { cloneCommit } from "../github/clone.js";
import { readConfig } from "../github/config.js";
import { assertHeadUnchanged, type SourceHead } from "../github/head.js";
import type { AskedScope, ProposalMarker } from "../github/marker.js";
import { latestProposal, readRefusals } from "../github/proposals.js";
import type { UserRequest } from "../queue/job.js";
import { packChanges } from "../sandbox/protocol.js";
import { analyse, type CommitAnalysis } from "./analyse.js";
import type { JobContext } from "./context.js";
import { markBotCommitPassed, type PublishResult, publish, withdraw } from "./publish.js";

export type HeadResult =
  | {
      readonly kind: "analysed";
      readonly config: Config;
      readonly analysis: CommitAnalysis;
      /** Undefined if the job only had to report. */
      readonly published: PublishResult | undefined;
      /** Whether the job has tried to sort this file. */
      attempted(path: string): boolean;
      /** The config asks to run the project's code, and the operator does not allow it. */
      readonly runDenied: boolean;
    }
  | { readonly kind: "refused"; readonly error: UserError; readonly enforce: boolean };

/** Which test files to sort. `none` withdraws an earlier proposal, and `report-only` leaves it unchanged. */
type SortScope = "report-only" | "none" | "added" | "changed" | "all" | "batch";

/** Analyses a head, and brings its proposal up to date. */
export async function processHead(context: JobContext, head: SourceHead, request?: UserRequest): Promise<HeadResult> {
  let enforce = false;
  try {
    const config = await readConfig(context.repo);
    enforce = config.enforce;
    return await context.scratch.withFolder((folder) => processHeadIn(folder, context, head, config, request));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await assertHeadUnchanged(context.repo, head);
    if (error instanceof NoTestsError && request?.action !== "report") await withdraw(context.repo, head);
    return { kind: "refused", error, enforce };
  }
}

async function processHeadIn(
  folder: string,
  context: JobContext,
  head: SourceHead,
  config: Config,
  request?: UserRequest,
) {
  const { repo, policy } = context;
  const seen = await latestProposal(repo, head.source);
  const asked = requestedScope(request, seen?.state === "open" ? seen.marker : undefined);
  const sortScope = sortScopeOf(head, config, request, asked);

  const clone = await cloneCommit(repo, head.sha, join(folder, "git"), policy.cloneMb * MEGABYTE);
  const files = head.pull && (await changedFiles(repo, head.pull, clone));
  const scope = sortScope === "added" || sortScope === "changed" ? files?.[sortScope] : undefined;
  const fixes = sortScope !== "report-only" && sortScope !== "none" && scope?.length !== 0;
  const refusals = fixes && !asked ? await readRefusals(repo, head.source, seen) : { ops: {} };
  const fixRequest = fixes
    ? { scope, refusals, maxFiles: sortScope === "batch" ? config.maxFiles : undefined }
    : undefined;

  const wantsRun = fixes && (config.verify === "run" || config.formatCommand !== undefined);
  const isAllowed = (glob: string) => picomatch.isMatch(`${repo.params.owner}/${repo.params.repo}`, glob, GLOB);
  const runsCode = wantsRun && policy.allowRun.some(isAllowed);
  const undo = head.pull && files && (await revertToBaseTests(repo, head.pull, head.sha, files));
  const plan = { scope: files?.changed, undo: undo && packChanges(undo), fix: fixRequest };
  const analysis = await analyse(policy.sandbox, clone, folder, { ...plan, config, runsCode });
  await assertHeadUnchanged(repo, head);

  const offer = { clone, fix: analysis.fix, asked, seen };
  const published = sortScope === "report-only" ? undefined : await publish(context, head, offer);
  if (published?.kind === "proposed" && config.enforce)
    await markBotCommitPassed(repo, published.number, published.sha);
  const attempted = fixes && published?.kind !== "blocked" ? inScope(scope) : () => false;
  return { kind: "analysed", config, analysis, published, attempted, runDenied: wantsRun && !runsCode } as const;
}

const GLOB = { nocase: true, dot: true, bash: true };

/** A user's request stays in effect while the proposal that it created is open. */
function requestedScope(request: UserRequest | undefined, open: ProposalMarker | undefined): AskedScope {
  if (request?.action === "all") return "all";
  return request?.action === "fix" ? "changed" : open?.asked;
}

function sortScopeOf({ pull }: SourceHead, config: Config, request?: UserRequest, asked?: AskedScope): SortScope {
  // A fork's commits are never copied into the repository, and its code is never run.
  if (request?.action === "report" || (pull && pull.origin !== "repository")) return "report-only";
  if (!pull) return "batch";
  return asked ?? (pull.draft || config.pullRequests === "report" ? "none" : "added");
}
