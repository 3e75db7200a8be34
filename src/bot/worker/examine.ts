import { join } from "node:path";
import picomatch from "picomatch";
import type { Config } from "../../config/config.js";
import { NoTestsError, UserError } from "../../engine/errors.js";
import { inScope } from "../../engine/projects.js";
import { changedFiles } from "../github/changed-files.js";
import { cloneCommit } from "../github/clone.js";
import { readConfig } from "../github/config.js";
import { earlierTests } from "../github/earlier-tests.js";
import { type Head, requireCurrent } from "../github/head.js";
import type { Marker } from "../github/marker.js";
import { latestProposal, readRefusals } from "../github/proposals.js";
import type { Request } from "../queue/job.js";
import { type Analysis, analyse, keepUserError } from "./analyse.js";
import type { Context } from "./context.js";
import { type Offer, type Publication, propose, vouchFor, withdraw } from "./publish.js";

export type Result =
  | {
      readonly kind: "analysed";
      readonly config: Config;
      readonly analysis: Analysis;
      /** Undefined where only a report was due. */
      readonly publication: Publication | undefined;
      /** Whether the job has tried to sort this file. */
      attempted(path: string): boolean;
      /** The config asks to run the project's code, and the operator does not allow it. */
      readonly runDenied: boolean;
    }
  | { readonly kind: "refused"; readonly error: UserError; readonly enforce: boolean };

/** Which test files to sort. `none` also withdraws an earlier proposal, and `hands-off` leaves it alone. */
type Reach = "hands-off" | "none" | "added" | "changed" | "all" | "batch";

/** Analyses a head, and brings its proposal up to date. */
export async function examine(context: Context, head: Head, request: Request | undefined): Promise<Result> {
  let enforce = false;
  try {
    const config = await readConfig(context.repo);
    enforce = config.enforce;
    return await context.scratch.withFolder((folder) => examineIn(folder, context, head, config, request));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await requireCurrent(context.repo, head);
    if (error instanceof NoTestsError && request?.action !== "report") await withdraw(context, head);
    return { kind: "refused", error, enforce };
  }
}

async function examineIn(folder: string, context: Context, head: Head, config: Config, request?: Request) {
  const { repo, policy } = context;
  const seen = await latestProposal(repo, head.source);
  const asked = askedFor(request, seen?.state === "open" ? seen.marker : undefined);
  const reach = reachOf(head, config, request, asked);

  const clone = await cloneCommit(repo, head.sha, join(folder, "git"), policy.cloneMb * 2 ** 20);
  const files = head.pull && (await changedFiles(repo, head.pull, clone));
  const scope = reach === "added" || reach === "changed" ? files?.[reach] : undefined;
  const fixes = reach !== "hands-off" && reach !== "none" && scope?.length !== 0;
  const refusals = fixes && !asked ? await readRefusals(repo, head.source, seen) : { ops: {} };
  const order = fixes ? { scope, refusals, maxFiles: reach === "batch" ? config.maxFiles : undefined } : undefined;

  const wantsRun = fixes && (config.verify === "run" || config.formatCommand !== undefined);
  const isAllowed = (glob: string) => picomatch.isMatch(`${repo.at.owner}/${repo.at.repo}`, glob, GLOB);
  const runsCode = wantsRun && policy.allowRun.some(isAllowed);
  const analysis = await analyse(policy.sandbox, clone, folder, {
    config,
    scope: files?.changed,
    undo: head.pull && files && (await earlierTests(repo, head.pull, head.sha, files)),
    fix: order,
    runsCode,
  });
  await requireCurrent(repo, head);

  const offer = { clone, asked, seen };
  const publication = reach === "hands-off" ? undefined : await publish(context, head, analysis.fix, offer);
  if (publication?.kind === "proposed" && config.enforce) await vouchFor(context, publication.number, publication.sha);
  const attempted = fixes && publication?.kind !== "blocked" ? inScope(scope) : () => false;
  return { kind: "analysed", config, analysis, publication, attempted, runDenied: wantsRun && !runsCode } as const;
}

async function publish(context: Context, head: Head, fix: Analysis["fix"], offer: Omit<Offer, "fix">) {
  const act = async () => {
    if (fix instanceof UserError) return fix;
    return fix?.changes.size ? propose(context, head, { ...offer, fix }) : withdraw(context, head);
  };
  const outcome = await act().catch(keepUserError);
  return outcome instanceof UserError ? ({ kind: "blocked", reason: outcome.message } as const) : outcome;
}

const GLOB = { nocase: true, dot: true, bash: true };

/** What a person asked for holds for as long as the proposal that answered it is open. */
function askedFor(request: Request | undefined, open: Marker | undefined): Marker["asked"] {
  if (request?.action === "all") return "all";
  return request?.action === "fix" ? "changed" : open?.asked;
}

function reachOf({ pull }: Head, config: Config, request: Request | undefined, asked: Marker["asked"]): Reach {
  // A fork's commits are never copied into the repository, and its code is never run.
  if (request?.action === "report" || (pull && pull.origin !== "repository")) return "hands-off";
  if (!pull) return "batch";
  return asked ?? (pull.draft || config.pullRequests === "report" ? "none" : "added");
}
