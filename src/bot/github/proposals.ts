import type { Refusals } from "../../engine/refusals.js";
import type { Repo } from "./client.js";
import { unless } from "./errors.js";
import { type Marker, markWithdrawn, opKeysOf, readMarker } from "./marker.js";
import { branchFor, type Source } from "./source.js";

/** A pull request of ours: the follow-up of another, or the default branch's standing one. */
export interface Proposal {
  readonly number: number;
  readonly state: "open" | "closed" | "merged";
  readonly closedAt: string;
  readonly sha: string;
  readonly base: string;
  readonly title: string;
  readonly body: string;
  readonly marker: Marker | undefined;
}

/** The open one, else the newest. It is found by its head: GitHub changes its base when the parent merges. */
export async function latestProposal(repo: Repo, source: Source): Promise<Proposal | undefined> {
  const filter = { head: `${repo.at.owner}:${branchFor(source)}`, state: "all", per_page: 30 } as const;
  const { data } = await repo.api.rest.pulls.list({ ...repo.at, ...filter });
  const pull = data.find(({ state }) => state === "open") ?? data[0];
  return pull && proposalOf(repo, pull);
}

export async function proposalNumbered(repo: Repo, number: number): Promise<Proposal | undefined> {
  const response = await unless([404], repo.api.rest.pulls.get({ ...repo.at, pull_number: number }));
  return response && proposalOf(repo, response.data);
}

/** Refusals hold across the repository: what was refused in a follow-up does not return in the standing proposal. */
export async function readRefusals(repo: Repo, source: Source, latest: Proposal | undefined): Promise<Refusals> {
  // Only the list of issues can be narrowed to an author. It includes pull requests.
  const filter = { creator: repo.bot.login, state: "closed", per_page: 100 } as const;
  const refused = await repo.api.paginate(repo.api.rest.issues.listForRepo, { ...repo.at, ...filter }, ({ data }) =>
    data.flatMap(({ number, body, pull_request }) => {
      const marker = pull_request && !pull_request.merged_at ? readMarker(body) : undefined;
      return marker && !marker.withdrawn ? [{ number, marker }] : [];
    }),
  );
  // That filter is reported to miss an app's own on some hosts. What was refused last must not come back even there.
  if (latest?.state === "closed" && latest.marker && !latest.marker.withdrawn) {
    refused.push({ number: latest.number, marker: latest.marker });
  }
  return {
    ops: Object.fromEntries(refused.flatMap(({ number, marker }) => opKeysOf(marker).map((key) => [key, number]))),
    all: refused.find(({ marker }) => marker.cut && marker.source === source)?.number,
  };
}

/** Closes it and marks it as no refusal. That is one request, so a crash cannot do the first alone. */
export async function withdrawProposal(repo: Repo, { number, state, body }: Proposal): Promise<void> {
  const closing = state === "open" ? { state: "closed" as const } : {};
  await repo.api.rest.pulls.update({ ...repo.at, pull_number: number, body: markWithdrawn(body), ...closing });
}

interface PullData {
  readonly number: number;
  readonly state: string;
  readonly closed_at: string | null;
  readonly merged_at: string | null;
  readonly user: { readonly login: string } | null;
  readonly head: { readonly sha: string };
  readonly base: { readonly ref: string };
  readonly title: string;
  readonly body: string | null;
}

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
