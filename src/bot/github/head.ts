import type { Repo } from "./client.js";
import { ignoreStatus, OutdatedError } from "./errors.js";
import { type CheckSource, isBotBranch } from "./source.js";

/** The current state of a source. Jobs look it up, because events can arrive late, twice or out of order. */
export interface SourceHead {
  readonly source: CheckSource;
  readonly sha: string;
  readonly branch: string;
  readonly pull?: PullRequest;
}

export interface PullRequest {
  readonly number: number;
  readonly closedAt: string | undefined;
  readonly origin: "repository" | "fork" | "bot";
  readonly draft: boolean;
  readonly baseSha: string;
  readonly changedFiles: number;
}

export async function findHead(repo: Repo, source: CheckSource): Promise<SourceHead | undefined> {
  if (source === "default") {
    const sha = await branchTip(repo, repo.defaultBranch);
    return sha === undefined ? undefined : { source, sha, branch: repo.defaultBranch };
  }
  const response = await ignoreStatus([404], repo.api.rest.pulls.get({ ...repo.params, pull_number: source }));
  if (!response) return undefined;
  const { head, base, state, closed_at, draft = false, changed_files: changedFiles } = response.data;
  // A deleted fork has no `repo`.
  const origin = head.repo?.id !== repo.id ? "fork" : isBotBranch(head.ref) ? "bot" : "repository";
  const closedAt = state === "closed" ? (closed_at ?? "") : undefined;
  const pull = { number: source, closedAt, origin, draft, baseSha: base.sha, changedFiles } as const;
  return { source, sha: head.sha, branch: head.ref, pull };
}

export async function assertHeadUnchanged(repo: Repo, head: SourceHead): Promise<void> {
  const now = await findHead(repo, head.source);
  const state = (of?: SourceHead) => JSON.stringify([of?.sha, of?.branch, of?.pull?.closedAt, of?.pull?.draft]);
  if (state(now) !== state(head)) throw new OutdatedError("The branch or pull request has changed.");
}

export async function branchTip(repo: Repo, branch: string): Promise<string | undefined> {
  // 409: the repository is empty.
  const response = await ignoreStatus([404, 409], repo.api.rest.git.getRef({ ...repo.params, ref: `heads/${branch}` }));
  return response?.data.object.sha;
}
