import { type Blob, blobOf, type Changes } from "../../engine/tree/tree.js";
import type { Repo } from "./client.js";
import type { Clone } from "./clone.js";
import { ignoreStatus } from "./errors.js";
import type { PullRequest } from "./head.js";

interface ChangedFiles {
  /** Every file that the pull request adds, edits or renames. */
  readonly changed: readonly string[];
  readonly added: readonly string[];
  /** The files that it edits, removes or renames, by their paths in the base commit. */
  readonly replaced: readonly string[];
}

/** GitHub lists at most this many files of a pull request. */
const LIST_LIMIT = 3000;

export async function changedFiles(repo: Repo, pull: PullRequest, clone: Clone): Promise<ChangedFiles> {
  if (pull.changedFiles > LIST_LIMIT) return againstMergeBase(repo, pull, clone);
  const parameters = { ...repo.params, pull_number: pull.number, per_page: 100 };
  const files = await repo.api.paginate(repo.api.rest.pulls.listFiles, parameters, ({ data }) =>
    data.map(({ filename, previous_filename = filename, status }) => ({
      path: filename,
      formerly: previous_filename,
      isNew: status === "added" || status === "copied",
      isGone: status === "removed",
    })),
  );
  return {
    changed: files.filter(({ isGone }) => !isGone).map(({ path }) => path),
    added: files.filter(({ isNew }) => isNew).map(({ path }) => path),
    replaced: files.filter(({ isNew }) => !isNew).map(({ formerly }) => formerly),
  };
}

/** The commit against which GitHub shows the pull request's diff. */
async function mergeBaseOf(repo: Repo, pull: PullRequest, sha: string): Promise<string> {
  const range = { ...repo.params, base: pull.baseSha, head: sha, per_page: 1 };
  return (await repo.api.rest.repos.compareCommits(range)).data.merge_base_commit.sha;
}

async function againstMergeBase(repo: Repo, pull: PullRequest, clone: Clone): Promise<ChangedFiles> {
  const before = await clone.entriesAt(await mergeBaseOf(repo, pull, clone.sha));
  const replaced = [...before].filter(([path, { oid }]) => clone.entries.get(path)?.oid !== oid);
  const removed = new Set(replaced.filter(([path]) => !clone.entries.has(path)).map(([, { oid }]) => oid));
  const changed = [...clone.entries].filter(([path, { oid }]) => before.get(path)?.oid !== oid);
  const added = changed.filter(([path, { oid }]) => !before.has(path) && !removed.has(oid));
  const paths = (entries: typeof changed) => entries.map(([path]) => path);
  return { changed: paths(changed), added: paths(added), replaced: paths(replaced) };
}

/** Matches too much on purpose. The engine knows which files are tests, and ignores the others. */
const LIKELY_TEST = /(test|spec|check|e2e).*\.(py|[cm]?[jt]sx?)$/i;
/** Each file takes one request. For the usual two or three files, that is much cheaper than a second clone. */
const MAX_FILES = 100;

/** The changes that revert a pull request's tests to the base commit. Undefined if any of them cannot be read. */
export async function revertToBaseTests(
  repo: Repo,
  pull: PullRequest,
  sha: string,
  { changed, replaced }: ChangedFiles,
): Promise<Changes | undefined> {
  const wanted = replaced.filter((path) => LIKELY_TEST.test(path));
  if (wanted.length > MAX_FILES) return undefined;
  const existed = new Set(replaced);
  const changes = new Map<string, Blob | null>(
    changed.filter((path) => !existed.has(path)).map((path) => [path, null]),
  );
  const ref = wanted.length > 0 ? await mergeBaseOf(repo, pull, sha) : sha;
  for (const path of wanted) {
    const file = (await ignoreStatus([404], repo.api.rest.repos.getContent({ ...repo.params, path, ref })))?.data;
    // GitHub omits the content of a file larger than 1 MB.
    if (!file || Array.isArray(file) || file.type !== "file" || file.encoding !== "base64") return undefined;
    changes.set(path, blobOf(Buffer.from(file.content, "base64")));
  }
  return changes;
}
