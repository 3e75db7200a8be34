import type { Repo } from "./client.js";
import type { Clone } from "./clone.js";
import type { Pull } from "./head.js";

export interface ChangedFiles {
  /** Every file that the pull request adds, edits or renames. */
  readonly changed: readonly string[];
  readonly added: readonly string[];
}

/** GitHub's list of a pull request's files ends here. */
const LIST_LIMIT = 3000;

export async function changedFiles(repo: Repo, pull: Pull, clone: Clone): Promise<ChangedFiles> {
  if (pull.changedFiles > LIST_LIMIT) return againstMergeBase(repo, pull, clone);
  const parameters = { ...repo.at, pull_number: pull.number, per_page: 100 };
  const files = await repo.api.paginate(repo.api.rest.pulls.listFiles, parameters, ({ data }) =>
    data.map(({ filename, status }) => ({ filename, status })),
  );
  const named = (keep: (status: string) => boolean) =>
    files.filter(({ status }) => keep(status)).map(({ filename }) => filename);
  return {
    changed: named((status) => status !== "removed"),
    added: named((status) => status === "added" || status === "copied"),
  };
}

async function againstMergeBase(repo: Repo, pull: Pull, clone: Clone): Promise<ChangedFiles> {
  const range = { ...repo.at, base: pull.baseSha, head: clone.sha, per_page: 1 };
  const { data } = await repo.api.rest.repos.compareCommits(range);
  const before = await clone.entriesAt(data.merge_base_commit.sha);
  const removed = new Set([...before].filter(([path]) => !clone.entries.has(path)).map(([, { oid }]) => oid));
  const changed = [...clone.entries].filter(([path, { oid }]) => before.get(path)?.oid !== oid);
  const added = changed.filter(([path, { oid }]) => !before.has(path) && !removed.has(oid));
  return { changed: changed.map(([path]) => path), added: added.map(([path]) => path) };
}
