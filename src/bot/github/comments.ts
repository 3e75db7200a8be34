import type { Repo } from "./client.js";
import { unless } from "./errors.js";

// Each of our comments starts with a hidden key, so that a job that runs twice speaks once.

const markerFor = (key: string) => `<!-- fix-tests v1 ${key} -->\n`;

export async function hasSaid(repo: Repo, pull: number, key: string): Promise<boolean> {
  const parameters = { ...repo.at, issue_number: pull, per_page: 100 };
  const comments = await unless([404, 410], repo.api.paginate(repo.api.rest.issues.listComments, parameters));
  return (comments ?? []).some(({ user, body }) => user?.login === repo.bot.login && body?.startsWith(markerFor(key)));
}

export async function sayOnce(repo: Repo, pull: number, key: string, markdown: string): Promise<void> {
  if (await hasSaid(repo, pull, key)) return;
  const comment = { ...repo.at, issue_number: pull, body: markerFor(key) + markdown };
  // 403: the conversation is locked.
  await unless([403, 404, 410], repo.api.rest.issues.createComment(comment));
}

export async function react(repo: Repo, comment: number, content: "eyes" | "confused"): Promise<void> {
  await unless([403, 404], repo.api.rest.reactions.createForIssueComment({ ...repo.at, comment_id: comment, content }));
}

/** A comment's `author_association` says nothing about this: a member or collaborator may have read access alone. */
export async function mayWrite(repo: Repo, username: string): Promise<boolean> {
  const response = await unless([404], repo.api.rest.repos.getCollaboratorPermissionLevel({ ...repo.at, username }));
  return response?.data.permission === "write" || response?.data.permission === "admin";
}
