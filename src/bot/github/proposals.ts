import type { RestEndpointMethodTypes } from "@octokit/rest";
import type { Refusals } from "../../engine/refusals.js";
import type { Repo } from "./client.js";
import { ignoreStatus } from "./errors.js";
import { markWithdrawn, opKeysOf, type ProposalMarker, readMarker } from "./marker.js";
import { branchFor, type CheckSource } from "./source.js";

/** A pull request opened by the bot: a follow-up to another pull request, or the one for the default branch. */
export interface Proposal {
  readonly number: number;
  readonly state: "open" | "closed" | "merged";
  readonly closedAt: string;
  readonly sha: string;
  readonly base: string;
  readonly title: string;
  readonly body: string;
  readonly marker: ProposalMarker | undefined;
}

/**
 * The open proposal, or else the newest. Searches by head branch, as GitHub changes the base when the parent merges.
 */
export async function latestProposal(repo: Repo, source: CheckSource): Promise<Proposal | undefined> {
  const filter = { head: `${repo.params.owner}:${branchFor(source)}`, state: "all", per_page: 30 } as const;
  const { data } = await repo.api.rest.pulls.list({ ...repo.params, ...filter });
  const pull = data.find(({ state }) => state === "open") ?? data[0];
  return pull && proposalOf(repo, pull);
}

export async function getProposal(repo: Repo, number: number): Promise<Proposal | undefined> {
  const response = await ignoreStatus([404], repo.api.rest.pulls.get({ ...repo.params, pull_number: number }));
  return response && proposalOf(repo, response.data);
}

/** Refusals apply to the whole repository: a move refused in one proposal is not offered in any other. */
export async function readRefusals(repo: Repo, source: CheckSource, latest: Proposal | undefined): Promise<Refusals> {
  // Only the issues endpoint can filter by author. It also returns pull requests.
  const filter = { creator: repo.bot.login, state: "closed", per_page: 100 } as const;
  const refused = await repo.api.paginate(repo.api.rest.issues.listForRepo, { ...repo.params, ...filter }, ({ data }) =>
    data.flatMap(({ number, body, pull_request }) => {
      const marker = pull_request && !pull_request.merged_at ? readMarker(body) : undefined;
      return marker && !marker.withdrawn ? [{ number, marker }] : [];
    }),
  );
  // On some hosts, that filter reportedly misses an app's pull requests. So always include the latest refusal.
  if (latest?.state === "closed" && latest.marker && !latest.marker.withdrawn) {
    refused.push({ number: latest.number, marker: latest.marker });
  }
  return {
    ops: Object.fromEntries(refused.flatMap(({ number, marker }) => opKeysOf(marker).map((key) => [key, number]))),
    all: refused.find(({ marker }) => marker.cut && marker.source === source)?.number,
  };
}

/** Closes the proposal and marks it as not refused. It is one request, so a crash cannot leave it half done. */
export async function withdrawProposal(repo: Repo, { number, state, body }: Proposal): Promise<void> {
  const closing = state === "open" ? { state: "closed" as const } : {};
  await repo.api.rest.pulls.update({ ...repo.params, pull_number: number, body: markWithdrawn(body), ...closing });
}

type Pulls = RestEndpointMethodTypes["pulls"];
type PullData = Pulls["get"]["response"]["data"] | Pulls["list"]["response"]["data"][number];

function proposalOf(repo: Repo, pull: PullData): Proposal {
  return {
    number: pull.number,
    state: pull.merged_at ? "merged" : pull.state === "open" ? "open" : "closed",
    closedAt: pull.closed_at ?? "",
    sha: pull.head.sha,
    base: pull.base.ref,
    title: pull.title,
    body: pull.body ?? "",
    marker: pull.user?.login === repo.bot.login ? readMarker(pull.body) : undefined,
  };
}
