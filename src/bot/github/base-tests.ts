import { type Blob, blobOf, type Changes } from "../../engine/tree/tree.js";
import { type ChangedFiles, mergeBaseOf } from "./changed-files.js";
import type { Repo } from "./client.js";
import { ignoreStatus } from "./errors.js";
import type { PullRequest } from "./head.js";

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
