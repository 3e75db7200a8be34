/** What a check run and a proposal are about: a pull request, by its number, or the default branch. */
export type Source = number | "default";

const PREFIX = "fix-tests/";

export function branchFor(source: Source): string {
  return source === "default" ? `${PREFIX}sort` : `${PREFIX}pr-${source}`;
}

export function isBotBranch(branch: string): boolean {
  return branch.startsWith(PREFIX);
}

/** GitHub lists no pull request on a fork's commit, so each check run names its source in its `external_id`. */
export function externalId(source: Source, rerun?: string): string {
  return ["v1", source, ...(rerun ? [rerun] : [])].join(":");
}

export function sourceOfCheck(id: string | null | undefined): Source | undefined {
  const [, source] = /^v1:(default|[1-9]\d*)(?::|$)/.exec(id ?? "") ?? [];
  return source === undefined || source === "default" ? source : Number(source);
}

export const FIX_BUTTON = { label: "Fix", identifier: "fix", description: "Open a follow-up that sorts these tests" };
