import { unique } from "../../engine/collections.js";
import { commandFor, HELP } from "../../report/markdown-bot.js";
import { code } from "../../report/markdown-text.js";
import { listChecks } from "../github/check-run.js";
import { mayWrite, react, sayOnce } from "../github/comments.js";
import { findHead } from "../github/head.js";
import { proposalNumbered, withdrawProposal } from "../github/proposals.js";
import type { Source } from "../github/source.js";
import type { Request, TaskOf } from "../queue/job.js";
import type { Context } from "./context.js";
import { answerKey } from "./sync.js";

// What people ask for. These jobs clone nothing, so a command gets its reaction while every worker is busy.

const ACTIONS = new Map<string, Request["action"]>([
  ["", "fix"],
  ["all", "all"],
  ["report", "report"],
]);

export async function command(context: Context, { pull, comment, user, words }: TaskOf<"command">): Promise<string> {
  const { repo } = context;
  const answer = (markdown: string) => sayOnce(repo, pull, answerKey(comment), markdown);
  const decline = async (markdown: string) => {
    await react(repo, comment, "confused");
    await answer(markdown);
    return "declined";
  };

  const action = ACTIONS.get(words);
  if (!(await mayWrite(repo, user))) return decline("Only someone with write access can give fix-tests a command.");
  if (!action && words !== "help") return decline(`fix-tests has no command ${code(words)}. ${HELP}`);
  const origin = (await findHead(repo, pull))?.pull?.origin;
  if (origin === "fork" && action && action !== "report") {
    const reason = "This pull request comes from a fork, and fix-tests never copies a fork's commits.";
    return decline(`${reason} Its author can sort the tests with:\n\n${commandFor("fix --apply", [])}`);
  }

  await react(repo, comment, "eyes");
  if (!action) await answer(HELP);
  else if (origin === "bot" && action !== "report") await answer(await offerAgain(context, pull));
  else await context.enqueue({ kind: "sync", source: pull, request: { action, comment } });
  return "accepted";
}

/** On one of our own pull requests, the command lifts its refusal and brings its source up to date. */
async function offerAgain({ repo, enqueue }: Context, number: number): Promise<string> {
  const proposal = await proposalNumbered(repo, number);
  if (!proposal?.marker) return "Branches that begin with `fix-tests/` belong to fix-tests, and get no follow-up.";
  if (proposal.state === "closed") await withdrawProposal(repo, proposal);
  // Once a follow-up's parent has merged, its moves are the standing proposal's business.
  for (const source of unique<Source>([proposal.marker.source, "default"])) await enqueue({ kind: "sync", source });
  return proposal.state === "closed"
    ? "These moves no longer count as refused. Those that are still called for will be offered again."
    : "fix-tests is looking at the source of this pull request again.";
}

export async function button({ repo, enqueue }: Context, { source, user }: TaskOf<"button">): Promise<string> {
  if (!(await mayWrite(repo, user))) return "declined";
  await enqueue({ kind: "sync", source, request: { action: "fix" } });
  return "accepted";
}

export async function rerunAll({ repo, enqueue }: Context, { sha }: TaskOf<"rerun-all">): Promise<string> {
  const sources = unique((await listChecks(repo, sha)).flatMap(({ source }) => source ?? []));
  for (const source of sources) await enqueue({ kind: "sync", source, request: { action: "rerun" } });
  return "accepted";
}
