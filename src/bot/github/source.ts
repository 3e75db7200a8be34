/** What a check run and a proposal are for: a pull request number, or the default branch. */
export type CheckSource = number | "default";

const PREFIX = "fix-tests/";

export function branchFor(source: CheckSource): string {
  return source === "default" ? `${PREFIX}sort` : `${PREFIX}pr-${source}`;
}

export function isBotBranch(branch: string): boolean {
  return branch.startsWith(PREFIX);
}

/** GitHub lists no pull requests for a fork's commit, so each check run stores its source in `external_id`. */
export function externalId(source: CheckSource, rerun?: string): string {
  return ["v1", source, ...(rerun ? [rerun] : [])].join(":");
}

export function sourceOfCheck(id: string | null | undefined): CheckSource | undefined {
  const [, source] = /^v1:(default|[1-9]\d*)(?::|$)/.exec(id ?? "") ?? [];
  return source === undefined || source === "default" ? source : Number(source);
}

export const FIX_BUTTON = { label: "Fix", identifier: "fix", description: "Open a follow-up that sorts these tests" };
