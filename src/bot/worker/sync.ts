import { text } from "../../report/markdown-text.js";
import { completeCheck, listChecks, openCheck } from "../github/check-run.js";
import { hasSaid, sayOnce } from "../github/comments.js";
import { findHead, type Head, requireCurrent } from "../github/head.js";
import type { Source } from "../github/source.js";
import type { TaskOf } from "../queue/job.js";
import type { Context } from "./context.js";
import { examine } from "./examine.js";
import { withdraw } from "./publish.js";
import { answerTo, failureVerdict, SUPERSEDED, verdictOn } from "./verdict.js";

export const answerKey = (comment: number) => `answer ${comment}`;

/** Makes GitHub show what the source's current head calls for: one completed check run, and at most one proposal. */
export async function sync(context: Context, { source, request }: TaskOf<"sync">): Promise<string> {
  const { repo, turn, job } = context;
  const comment = source === "default" ? undefined : request?.comment;
  const answer = (words: string) => (comment ? sayOnce(repo, Number(source), answerKey(comment), words) : undefined);
  if (comment && (await hasSaid(repo, Number(source), answerKey(comment)))) return "repeated";

  const head = await currentHead(context, source);
  if (!head) return "gone";
  if (head.pull?.closedAt !== undefined) {
    await withdraw(context, head);
    await answer("This pull request is closed, so there is nothing to do.");
    return "closed";
  }

  await turn.writeNote(head.sha);
  const isRerun = request?.action === "rerun" || request?.action === "report";
  const run = await openCheck(repo, head, isRerun ? job.delivery : undefined);
  const result = await examine(context, head, request);
  await requireCurrent(repo, head);
  await completeCheck(repo, run, verdictOn(head, result));
  await answer(answerTo(head, result));
  await turn.writeNote(undefined);
  if (result.kind === "refused") return "refused";
  return !result.publication || result.publication.kind === "nothing" ? "checked" : result.publication.kind;
}

/** Ends the check run of a job that has finally failed, and answers its command. */
export async function giveUp(context: Context, { source, request, cause }: TaskOf<"give-up">): Promise<string> {
  const { repo, turn, job } = context;
  const head = await currentHead(context, source);
  if (head && head.pull?.closedAt === undefined) {
    const run = await openCheck(repo, head);
    if (!run.completed) await completeCheck(repo, run, failureVerdict(cause, job.delivery));
    await turn.writeNote(undefined);
  }
  if (request?.comment && source !== "default") {
    await sayOnce(repo, source, `failure ${request.comment}`, `fix-tests could not finish. ${text(cause)}`);
  }
  return "reported";
}

/** A job notes its head before it opens a check run. If that head is no longer current, the run is ended here. */
async function currentHead({ repo, turn }: Context, source: Source): Promise<Head | undefined> {
  const [head, noted] = [await findHead(repo, source), await turn.readNote()];
  if (noted !== undefined && (noted !== head?.sha || head.pull?.closedAt !== undefined)) {
    const left = (await listChecks(repo, noted)).filter((run) => run.source === source && !run.completed);
    for (const run of left) await completeCheck(repo, run, SUPERSEDED);
    await turn.writeNote(undefined);
  }
  return head;
}
