import { compareText } from "../../engine/collections.js";
import { UserError } from "../../engine/errors.js";
import { markdownHeadline } from "../../report/markdown.js";
import { type OtherChange, proposalBody, proposalTitle } from "../../report/markdown-bot.js";
import { completeCheck, openCheck } from "../github/check-run.js";
import type { Repo } from "../github/client.js";
import type { Clone } from "../github/clone.js";
import { commentOnce } from "../github/comments.js";
import { draftTree, localCommit, signedCommit, treeOfBotCommit } from "../github/commit.js";
import { OutdatedError } from "../github/errors.js";
import { assertHeadUnchanged, branchTip, type SourceHead } from "../github/head.js";
import { type AskedScope, markerLine, packOps } from "../github/marker.js";
import { latestProposal, type Proposal, withdrawProposal } from "../github/proposals.js";
import { deleteBranch, pushBranch } from "../github/push.js";
import { branchFor } from "../github/source.js";
import { type CommitAnalysis, catchUserError, type ValidatedFix } from "./analyse.js";
import type { JobContext } from "./context.js";

// Each step reads from GitHub before it writes, so a retry can continue where the last attempt stopped.

export type PublishResult =
  | { readonly kind: "proposed"; readonly number: number; readonly sha: string }
  | { readonly kind: "taken-over"; readonly branch: string }
  | { readonly kind: "blocked"; readonly reason: string }
  | { readonly kind: "nothing" };

const MAX_BODY = 65_536;

interface ProposalInput {
  readonly clone: Clone;
  readonly fix: CommitAnalysis["fix"];
  readonly asked: AskedScope;
  /** The proposal as it was when the refusals were read. */
  readonly seen: Proposal | undefined;
}

/** Offers the fix, or withdraws the earlier offer if nothing is left to move. */
export async function publish(context: JobContext, head: SourceHead, input: ProposalInput): Promise<PublishResult> {
  const { fix } = input;
  if (fix instanceof UserError) return { kind: "blocked", reason: fix.message };
  try {
    return await (fix?.changes.size ? propose(context, head, fix, input) : withdraw(context.repo, head));
  } catch (error) {
    return { kind: "blocked", reason: catchUserError(error).message };
  }
}

async function propose(
  { repo, policy }: JobContext,
  head: SourceHead,
  fix: ValidatedFix,
  { clone, asked, seen }: ProposalInput,
): Promise<PublishResult> {
  const latest = await latestProposal(repo, head.source);
  if (latest?.number !== seen?.number || latest?.state !== seen?.state) {
    throw new OutdatedError("Someone has closed or reopened the proposal.");
  }
  const branch = await inspectBranch(repo, head, latest);
  if (branch.takenOver) return reportTakeover(repo, branch.name, latest);

  const title = proposalTitle(fix.report, head.pull?.number);
  const draft = await draftTree(clone, fix.changes);
  let sha = draft.tree === branch.tree ? branch.tip : undefined;
  if (sha === undefined) {
    const message = `${title}\n\n${markdownHeadline(fix.report)}`;
    const commit = await (policy.signCommits ? signedCommit : localCommit)(repo, clone, draft, message);
    await assertHeadUnchanged(repo, head);
    await pushBranch(repo, branch, clone, commit);
    sha = commit.sha;
  }

  const marker = markerLine({ source: head.source, asked, ...packOps(fix.ops) });
  const room = MAX_BODY - marker.length - 1;
  const body = `${proposalBody(fix.report, otherChangesOf(fix, clone), head.pull?.number, room)}\n${marker}`;
  const fields = { ...repo.params, title, body, base: head.branch };
  if (latest?.state !== "open") {
    const { data } = await repo.api.rest.pulls.create({ ...fields, head: branch.name });
    return { kind: "proposed", number: data.number, sha };
  }
  if (latest.title !== title || latest.body !== body || latest.base !== head.branch) {
    await repo.api.rest.pulls.update({ ...fields, pull_number: latest.number });
  }
  return { kind: "proposed", number: latest.number, sha };
}

function otherChangesOf({ report, changes }: ValidatedFix, { entries }: Clone): OtherChange[] {
  const moved = new Set(report.moves.flatMap(({ from, to }) => [from, to]));
  return [...changes]
    .filter(([path]) => !moved.has(path))
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, blob]) => ({ path, change: !blob ? "removed" : entries.has(path) ? "edited" : "new" }));
}

/**
 * Adds a passing check run to the bot's own commit. The bot's pushes start no job, so without this a required check
 * would block the merge.
 */
export async function markBotCommitPassed(repo: Repo, number: number, sha: string): Promise<void> {
  const run = await openCheck(repo, { source: number, sha });
  const summary = "fix-tests made this commit. See its pull request for what was proved.";
  if (!run.completed) await completeCheck(repo, run, { conclusion: "success", title: "Proved", summary });
}

/** Closes the source's proposal and deletes its branch. Used when nothing is left to move, or the source is closed. */
export async function withdraw(repo: Repo, head: SourceHead): Promise<PublishResult> {
  const latest = await latestProposal(repo, head.source);
  const branch = await inspectBranch(repo, head, latest);
  const closedAt = head.pull?.closedAt;
  if (branch.takenOver && closedAt === undefined) return reportTakeover(repo, branch.name, latest);

  const isRefusal = latest?.state === "closed" && !latest.marker?.withdrawn;
  if (latest?.state === "open" || (isRefusal && (await closedWithParent(repo, head, latest)))) {
    await withdrawProposal(repo, latest);
  }
  // While the source is open, keep the branch of a refused proposal, so that it can be reopened.
  const refused = isRefusal && closedAt === undefined;
  if (branch.tree && !refused) await deleteBranch(repo, branch);
  return { kind: "nothing" };
}

/** GitHub closes a follow-up automatically when its parent's branch is deleted. That is not a refusal. */
async function closedWithParent(repo: Repo, { pull, branch }: SourceHead, followUp: Proposal): Promise<boolean> {
  return pull?.closedAt !== undefined && followUp.closedAt >= pull.closedAt && !(await branchTip(repo, branch));
}

/** `tree` is set only if the bot made the tip commit. `takenOver` means that the tip is a user's unmerged commit. */
async function inspectBranch(repo: Repo, { source }: SourceHead, latest: Proposal | undefined) {
  const name = branchFor(source);
  const tip = await branchTip(repo, name);
  const tree = tip && (await treeOfBotCommit(repo, tip));
  const merged = latest?.state === "merged" && latest.sha === tip;
  return { name, tip, tree, takenOver: tip !== undefined && tree === undefined && !merged };
}

async function reportTakeover(repo: Repo, branch: string, latest: Proposal | undefined): Promise<PublishResult> {
  const message =
    "Someone else has pushed to this branch, so fix-tests no longer updates it. " +
    "Delete the branch and comment `/fix-tests`, and the bot will recreate it.";
  if (latest?.state === "open") await commentOnce(repo, latest.number, "taken-over", message);
  return { kind: "taken-over", branch };
}
