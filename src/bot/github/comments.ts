import type { Repo } from "./client.js";
import { ignoreStatus } from "./errors.js";

// Each bot comment starts with a hidden key, so that a job that runs twice comments only once.

const markerFor = (key: string) => `<!-- fix-tests v1 ${key} -->\n`;

export async function hasCommented(repo: Repo, pull: number, key: string): Promise<boolean> {
  const parameters = { ...repo.params, issue_number: pull, per_page: 100 };
  const comments = await ignoreStatus([404, 410], repo.api.paginate(repo.api.rest.issues.listComments, parameters));
  return (comments ?? []).some(({ user, body }) => user?.login === repo.bot.login && body?.startsWith(markerFor(key)));
}

export async function commentOnce(repo: Repo, pull: number, key: string, markdown: string): Promise<void> {
  if (await hasCommented(repo, pull, key)) return;
  const comment = { ...repo.params, issue_number: pull, body: markerFor(key) + markdown };
  // 403: the conversation is locked.
  await ignoreStatus([403, 404, 410], repo.api.rest.issues.createComment(comment));
}

export async function react(repo: Repo, comment: number, content: "eyes" | "confused"): Promise<void> {
  const reaction = { ...repo.params, comment_id: comment, content };
  await ignoreStatus([403, 404], repo.api.rest.reactions.createForIssueComment(reaction));
}

/** A comment's `author_association` is not enough: a member or collaborator may have only read access. */
export async function hasWriteAccess(repo: Repo, username: string): Promise<boolean> {
  const request = repo.api.rest.repos.getCollaboratorPermissionLevel({ ...repo.params, username });
  const permission = (await ignoreStatus([404], request))?.data.permission;
  return permission === "write" || permission === "admin";
}
