import { unique } from "../../engine/collections.js";
import { commandFor, HELP } from "../../report/markdown-bot.js";
import { code } from "../../report/markdown-text.js";
import { listChecks } from "../github/check-run.js";
import { commentOnce, hasWriteAccess, react } from "../github/comments.js";
import { findHead } from "../github/head.js";
import { getProposal, withdrawProposal } from "../github/proposals.js";
import type { CheckSource } from "../github/source.js";
import type { TaskOf, UserRequest } from "../queue/job.js";
import type { JobContext } from "./context.js";
import { answerKey } from "./sync.js";

// Jobs for users' requests. They do not clone, so a command gets a reaction even while all workers are busy.

const ACTIONS = new Map<string, UserRequest["action"]>([
  ["", "fix"],
  ["all", "all"],
  ["report", "report"],
]);

export async function handleCommand(context: JobContext, { pull, comment, user, words }: TaskOf<"command">) {
  const { repo } = context;
  const answer = (markdown: string) => commentOnce(repo, pull, answerKey(comment), markdown);
  const decline = async (markdown: string) => {
    await react(repo, comment, "confused");
    await answer(markdown);
    return "declined";
  };

  const action = ACTIONS.get(words);
  if (!(await hasWriteAccess(repo, user)))
    return decline("Only someone with write access can give fix-tests a command.");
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

/** On a bot pull request, the command clears the refusal and syncs the source again. */
async function offerAgain({ repo, enqueue }: JobContext, number: number): Promise<string> {
  const proposal = await getProposal(repo, number);
  if (!proposal?.marker)
    return "Branches that start with `fix-tests/` belong to fix-tests, so it opens no follow-up for them.";
  if (proposal.state === "closed") await withdrawProposal(repo, proposal);
  // After a follow-up's parent has merged, the default branch's proposal makes its moves.
  for (const source of unique<CheckSource>([proposal.marker.source, "default"]))
    await enqueue({ kind: "sync", source });
  return proposal.state === "closed"
    ? "These moves no longer count as refused. Those that are still needed will be offered again."
    : "fix-tests is checking the branch that this pull request was made for again.";
}

export async function handleButton({ repo, enqueue }: JobContext, { source, user }: TaskOf<"button">): Promise<string> {
  if (!(await hasWriteAccess(repo, user))) return "declined";
  await enqueue({ kind: "sync", source, request: { action: "fix" } });
  return "accepted";
}

export async function handleRerunAll({ repo, enqueue }: JobContext, { sha }: TaskOf<"rerun-all">): Promise<string> {
  const sources = unique((await listChecks(repo, sha)).flatMap(({ source }) => source ?? []));
  for (const source of sources) await enqueue({ kind: "sync", source, request: { action: "rerun" } });
  return "accepted";
}
