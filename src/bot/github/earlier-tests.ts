import { type Blob, blobOf, type Changes } from "../../engine/tree/tree.js";
import { type ChangedFiles, mergeBaseOf } from "./changed-files.js";
import type { Repo } from "./client.js";
import { unless } from "./errors.js";
import type { Pull } from "./head.js";

/** A generous guess. Only the engine knows which files are tests, and it leaves the others as they are. */
const LIKELY_TEST = /(test|spec|check|e2e).*\.(py|[cm]?[jt]sx?)$/i;
/** Each takes a request. For the usual two or three, that costs far less than a second clone. */
const MAX_FILES = 100;

/** The changes that turn a pull request's tests back into those of its base. Undefined if they cannot all be read. */
export async function earlierTests(
  repo: Repo,
  pull: Pull,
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
    const file = (await unless([404], repo.api.rest.repos.getContent({ ...repo.at, path, ref })))?.data;
    // A file of more than 1 MB comes without its content.
    if (!file || Array.isArray(file) || file.type !== "file" || file.encoding !== "base64") return undefined;
    changes.set(path, blobOf(Buffer.from(file.content, "base64")));
  }
  return changes;
}
