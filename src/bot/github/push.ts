import git from "isomorphic-git";
import { UserError } from "../../engine/errors.js";
import { folderOf } from "../../engine/tree/paths.js";
import type { Repo } from "./client.js";
import type { Clone } from "./clone.js";
import type { BotCommit } from "./commit.js";
import { OutdatedError } from "./errors.js";
import { gitHttp, streamOf } from "./git-http.js";
import { branchTip } from "./head.js";

// We send the push request ourselves. isomorphic-git's `push` uploads the whole snapshot from a shallow clone, and
// cannot point a branch at a commit that only GitHub has. The request is one command line and a pack file. The line
// includes the expected old commit (the lease), so the server rejects the push if the branch has moved. The REST API
// has no such check.

const NO_COMMIT = "0".repeat(40);

/** A branch as it was last seen. It is changed only if it is still at `tip`, or still does not exist. */
interface Lease {
  readonly name: string;
  readonly tip: string | undefined;
}

export async function pushBranch(repo: Repo, lease: Lease, clone: Clone, commit: BotCommit): Promise<void> {
  const { packfile } = await git.packObjects({ ...clone.store, oids: [...commit.objects] });
  await moveBranch(repo, lease, commit.sha, packfile);
}

export const deleteBranch = (repo: Repo, lease: Lease) => moveBranch(repo, lease, NO_COMMIT);

async function moveBranch(repo: Repo, { name: branch, tip }: Lease, to: string, pack?: Uint8Array): Promise<void> {
  const ref = `refs/heads/${branch}`;
  const line = `${tip ?? NO_COMMIT} ${to} ${ref}\0 report-status\n`;
  const commands = Buffer.from(`${(line.length + 4).toString(16).padStart(4, "0")}${line}0000`);
  const body = Buffer.concat(pack ? [commands, pack] : [commands]);
  const response = await gitHttp(repo, 2 ** 20).request({
    method: "POST",
    url: `${repo.cloneUrl}/git-receive-pack`,
    headers: {
      "content-type": "application/x-git-receive-pack-request",
      "content-length": String(body.length),
      accept: "application/x-git-receive-pack-result",
    },
    body: streamOf([body]),
  });
  let status = "";
  for await (const chunk of response.body ?? []) status += Buffer.from(chunk).toString();
  if (status.includes(`ok ${ref}\n`)) return;
  if ((await branchTip(repo, branch)) !== tip) throw new OutdatedError(`Someone has pushed to ${branch}.`);
  const folder = folderOf(branch);
  if (await branchTip(repo, folder)) {
    throw new UserError(
      `Git cannot create the branch \`${branch}\` while the branch \`${folder}\` exists. Rename or delete \`${folder}\`.`,
    );
  }
  const [, reason] = /ng \S+ (.+)/.exec(status) ?? [];
  if (reason === undefined || !status.includes("unpack ok")) throw new Error(`The push to ${branch} was interrupted.`);
  throw new UserError(`GitHub refused the push to \`${branch}\`: ${reason}. Check whether the branch is protected.`);
}
