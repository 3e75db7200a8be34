import { compareText } from "../../engine/collections.js";
import { fixHeadline } from "../../report/markdown.js";
import { proposalBody, proposalTitle, type SideEffect } from "../../report/markdown-bot.js";
import { completeCheck, openCheck } from "../github/check-run.js";
import type { Clone } from "../github/clone.js";
import { sayOnce } from "../github/comments.js";
import { draftTree, localCommit, ourTreeAt, signedCommit } from "../github/commit.js";
import { OutdatedError } from "../github/errors.js";
import { branchTip, type Head, requireCurrent } from "../github/head.js";
import { type Marker, markerLine, packOps } from "../github/marker.js";
import { latestProposal, type Proposal, withdrawProposal } from "../github/proposals.js";
import { deleteBranch, pushBranch } from "../github/push.js";
import { branchFor } from "../github/source.js";
import type { Fix } from "./analyse.js";
import type { Context } from "./context.js";

// Each step looks at GitHub before it writes, so an attempt can go on from wherever the last one died.

export type Publication =
  | { readonly kind: "proposed"; readonly number: number; readonly sha: string }
  | { readonly kind: "taken-over"; readonly branch: string }
  | { readonly kind: "blocked"; readonly reason: string }
  | { readonly kind: "nothing" };

const MAX_BODY = 65_536;

interface Branch {
  readonly name: string;
  readonly tip: string | undefined;
  /** Undefined unless the tip is our own commit. */
  readonly tree: string | undefined;
  /** It holds a person's commit that exists nowhere else. */
  readonly takenOver: boolean;
}

export interface Offer {
  readonly clone: Clone;
  readonly fix: Fix;
  readonly asked: Marker["asked"];
  /** The proposal as it was when the refusals were read. */
  readonly seen: Proposal | undefined;
}

export async function propose(context: Context, head: Head, { clone, fix, asked, seen }: Offer): Promise<Publication> {
  const { repo, policy } = context;
  const latest = await latestProposal(repo, head.source);
  if (latest?.number !== seen?.number || latest?.state !== seen?.state) {
    throw new OutdatedError("Someone has closed or reopened the proposal.");
  }
  const branch = await inspectBranch(context, head, latest);
  if (branch.takenOver) return standBack(context, branch, latest);

  const title = proposalTitle(fix.report, head.pull?.number);
  const draft = await draftTree(clone, fix.changes);
  let sha = draft.tree === branch.tree ? branch.tip : undefined;
  if (sha === undefined) {
    const message = `${title}\n\n${fixHeadline(fix.report)}`;
    const commit = await (policy.signCommits ? signedCommit : localCommit)(repo, clone, draft, message);
    await requireCurrent(repo, head);
    await pushBranch(repo, branch.name, branch.tip, clone, commit);
    sha = commit.sha;
  }

  const marker = markerLine({ source: head.source, asked, ...packOps(fix.ops) });
  const room = MAX_BODY - marker.length - 1;
  const body = `${proposalBody(fix.report, sideEffectsOf(fix, clone), head.pull?.number, room)}\n${marker}`;
  const fields = { ...repo.at, title, body, base: head.branch };
  if (latest?.state !== "open") {
    const { data } = await repo.api.rest.pulls.create({ ...fields, head: branch.name });
    return { kind: "proposed", number: data.number, sha };
  }
  if (latest.title !== title || latest.body !== body || latest.base !== head.branch) {
    await repo.api.rest.pulls.update({ ...fields, pull_number: latest.number });
  }
  return { kind: "proposed", number: latest.number, sha };
}

function sideEffectsOf({ report, changes }: Fix, { entries }: Clone): SideEffect[] {
  const moved = new Set(report.moves.flatMap(({ from, to }) => [from, to]));
  return [...changes]
    .filter(([path]) => !moved.has(path))
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, blob]) => ({ path, change: !blob ? "removed" : entries.has(path) ? "edited" : "new" }));
}

/** Our own pushes cause no job. Where our check is a required one, they could never be merged without this. */
export async function vouchFor({ repo }: Context, number: number, sha: string): Promise<void> {
  const run = await openCheck(repo, { source: number, sha });
  const summary = "fix-tests made this commit. Its pull request says what was proved.";
  if (!run.completed) await completeCheck(repo, run, { conclusion: "success", title: "Proved", summary });
}

/** Closes the source's proposal and deletes its branch, since nothing is left to do or the source has closed. */
export async function withdraw(context: Context, head: Head): Promise<Publication> {
  const latest = await latestProposal(context.repo, head.source);
  const branch = await inspectBranch(context, head, latest);
  const closedAt = head.pull?.closedAt;
  if (branch.takenOver && closedAt === undefined) return standBack(context, branch, latest);

  const isRefusal = latest?.state === "closed" && !latest.marker?.withdrawn;
  if (latest?.state === "open" || (isRefusal && (await closedWithParent(context, head, latest)))) {
    await withdrawProposal(context.repo, latest);
  }
  // While the source is open, a refused proposal keeps its branch, without which it could not be reopened.
  const refused = isRefusal && closedAt === undefined;
  if (branch.tip && branch.tree && !refused) await deleteBranch(context.repo, branch.name, branch.tip);
  return { kind: "nothing" };
}

/** GitHub closes a follow-up by itself when its parent's branch is deleted, and nobody has refused it then. */
async function closedWithParent({ repo }: Context, { pull, branch }: Head, followUp: Proposal): Promise<boolean> {
  return pull?.closedAt !== undefined && followUp.closedAt >= pull.closedAt && !(await branchTip(repo, branch));
}

async function inspectBranch({ repo }: Context, { source }: Head, latest: Proposal | undefined): Promise<Branch> {
  const name = branchFor(source);
  const tip = await branchTip(repo, name);
  const tree = tip && (await ourTreeAt(repo, tip));
  const merged = latest?.state === "merged" && latest.sha === tip;
  return { name, tip, tree, takenOver: tip !== undefined && tree === undefined && !merged };
}

async function standBack({ repo }: Context, { name }: Branch, latest: Proposal | undefined): Promise<Publication> {
  const words =
    "Someone else has pushed to this branch, so fix-tests no longer updates it. " +
    "To have it made afresh, delete the branch and comment `/fix-tests`.";
  if (latest?.state === "open") await sayOnce(repo, latest.number, "taken-over", words);
  return { kind: "taken-over", branch: name };
}
