import { spawn } from "node:child_process";
import type { IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { GIT_ENV } from "./git.js";
import type { HostedRepo } from "./hosted-repo.js";
import { BOT } from "./records.js";

const SETTINGS = {
  "uploadpack.allowReachableSHA1InWant": "true",
  "uploadpack.allowAnySHA1InWant": "true",
  "receive.fsckObjects": "true",
  "receive.hideRefs": "refs/pull",
  "core.hooksPath": fileURLToPath(new URL("hooks", import.meta.url)),
};

/** Hands a request to `git http-backend`. */
export async function serveGit(repo: HostedRepo, request: IncomingMessage, url: URL, path: string, body: Buffer) {
  const env = {
    ...GIT_ENV,
    GIT_PROJECT_ROOT: repo.git.dir,
    GIT_HTTP_EXPORT_ALL: "1",
    PATH_INFO: path,
    QUERY_STRING: url.search.slice(1),
    REQUEST_METHOD: request.method,
    CONTENT_TYPE: request.headers["content-type"],
    REMOTE_USER: BOT,
  };
  const settings = Object.entries(SETTINGS).flatMap((setting) => ["-c", setting.join("=")]);
  const backend = spawn("git", [...settings, "http-backend"], { env, stdio: ["pipe", "pipe", "ignore"] });
  backend.stdin.on("error", () => {}).end(body);
  const output = await buffer(backend.stdout);
  const split = output.indexOf("\r\n\r\n");
  const lines = output.subarray(0, split).toString().split("\r\n");
  const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
  const answer = output.subarray(split + 4);
  if (path === "/git-receive-pack") notePush(repo, body, answer);
  return { status: Number.parseInt(Status, 10), headers, body: answer };
}

function notePush(repo: HostedRepo, request: Buffer, answer: Buffer): void {
  const command = /^.{4}(\w{40}) (\w{40}) refs\/heads\/([^\0]+)/.exec(request.toString("latin1", 0, 400)) ?? [];
  const [before, after] = command.slice(1, 3).map((sha) => (/^0+$/.test(sha) ? undefined : sha));
  const branch = command[3] ?? "";
  if (!answer.includes(`ok refs/heads/${branch}`)) return;
  // GitHub would allow these two. We never want them.
  if (!branch.startsWith("fix-tests/")) repo.host.violations.push(`The app pushed to ${branch}`);
  const wasMerged = repo.pulls.some(({ merged, sha }) => merged && sha === before);
  if (before && !wasMerged && repo.git.run(["show", "-s", "--format=%cn", before]) !== BOT) {
    repo.host.violations.push(`The app overwrote a person's commit on ${repo.fullName} ${branch}`);
  }
  repo.botPushes.push({ branch, sha: after, bytes: request.length });
  // A person may have moved the branch again while git was answering.
  const now = repo.git.branches().get(branch);
  if (now === after) repo.branchMoved(branch, after, BOT);
}
