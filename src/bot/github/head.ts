import type { Repo } from "./client.js";
import { OutdatedError, unless } from "./errors.js";
import { isBotBranch, type Source } from "./source.js";

/** A source as it is now. Jobs name only the source, since events come late, twice and out of order. */
export interface Head {
  readonly source: Source;
  readonly sha: string;
  readonly branch: string;
  readonly pull?: Pull;
}

export interface Pull {
  readonly number: number;
  readonly closedAt: string | undefined;
  readonly origin: "repository" | "fork" | "bot";
  readonly draft: boolean;
  readonly baseSha: string;
  readonly changedFiles: number;
}

export async function findHead(repo: Repo, source: Source): Promise<Head | undefined> {
  if (source === "default") {
    const sha = await branchTip(repo, repo.defaultBranch);
    return sha === undefined ? undefined : { source, sha, branch: repo.defaultBranch };
  }
  const response = await unless([404], repo.api.rest.pulls.get({ ...repo.at, pull_number: source }));
  if (!response) return undefined;
  const { head, base, state, closed_at, draft = false, changed_files: changedFiles } = response.data;
  // A deleted fork has no `repo`.
  const origin = head.repo?.id !== repo.id ? "fork" : isBotBranch(head.ref) ? "bot" : "repository";
  const closedAt = state === "closed" ? (closed_at ?? "") : undefined;
  const pull = { number: source, closedAt, origin, draft, baseSha: base.sha, changedFiles } as const;
  return { source, sha: head.sha, branch: head.ref, pull };
}

export async function requireCurrent(repo: Repo, head: Head): Promise<void> {
  const now = await findHead(repo, head.source);
  const state = (of?: Head) => JSON.stringify([of?.sha, of?.branch, of?.pull?.closedAt, of?.pull?.draft]);
  if (state(now) !== state(head)) throw new OutdatedError("The head has moved.");
}

export async function branchTip(repo: Repo, branch: string): Promise<string | undefined> {
  // 409: the repository is empty.
  const response = await unless([404, 409], repo.api.rest.git.getRef({ ...repo.at, ref: `heads/${branch}` }));
  return response?.data.object.sha;
}
