import { text } from "../../report/markdown-text.js";
import { completeCheck, listChecks, openCheck } from "../github/check-run.js";
import { commentOnce, hasCommented } from "../github/comments.js";
import { assertHeadUnchanged, findHead, type SourceHead } from "../github/head.js";
import type { CheckSource } from "../github/source.js";
import type { TaskOf } from "../queue/job.js";
import { checkResultFor, commandReply, failedCheckResult, SUPERSEDED } from "./check-result.js";
import type { JobContext } from "./context.js";
import { processHead } from "./process-head.js";
import { withdraw } from "./publish.js";

export const answerKey = (comment: number) => `answer ${comment}`;

/** Updates GitHub for the source's current head: one completed check run, and at most one proposal. */
export async function sync(context: JobContext, { source, request }: TaskOf<"sync">): Promise<string> {
  const { repo, lock, job } = context;
  const comment = source === "default" ? undefined : request?.comment;
  const answer = (words: string) =>
    comment ? commentOnce(repo, Number(source), answerKey(comment), words) : undefined;
  if (comment && (await hasCommented(repo, Number(source), answerKey(comment)))) return "repeated";

  const head = await currentHead(context, source);
  if (!head) return "gone";
  if (head.pull?.closedAt !== undefined) {
    await withdraw(repo, head);
    await answer("This pull request is closed, so there is nothing to do.");
    return "closed";
  }

  await lock.writeNote(head.sha);
  const isRerun = request?.action === "rerun" || request?.action === "report";
  const run = await openCheck(repo, head, isRerun ? job.delivery : undefined);
  const result = await processHead(context, head, request);
  await assertHeadUnchanged(repo, head);
  await completeCheck(repo, run, checkResultFor(head, result));
  await answer(commandReply(head, result));
  await lock.writeNote(undefined);
  if (result.kind === "refused") return "refused";
  return !result.published || result.published.kind === "nothing" ? "checked" : result.published.kind;
}

/** After a job's last attempt has failed, completes its check run and replies to its command. */
export async function reportFailure(context: JobContext, { source, request, cause }: TaskOf<"give-up">) {
  const { repo, lock, job } = context;
  const head = await currentHead(context, source);
  if (head && head.pull?.closedAt === undefined) {
    const run = await openCheck(repo, head);
    if (!run.completed) await completeCheck(repo, run, failedCheckResult(cause, job.delivery));
    await lock.writeNote(undefined);
  }
  if (request?.comment && source !== "default") {
    await commentOnce(repo, source, `failure ${request.comment}`, `fix-tests could not finish. ${text(cause)}`);
  }
  return "reported";
}

/**
 * Looks up the current head. Each job notes its head before it opens a check run. If an earlier job noted another head,
 * this cancels the check runs that it left open.
 */
async function currentHead({ repo, lock }: JobContext, source: CheckSource): Promise<SourceHead | undefined> {
  const [head, noted] = [await findHead(repo, source), await lock.readNote()];
  if (noted !== undefined && (noted !== head?.sha || head.pull?.closedAt !== undefined)) {
    const left = (await listChecks(repo, noted)).filter((run) => run.source === source && !run.completed);
    for (const run of left) await completeCheck(repo, run, SUPERSEDED);
    await lock.writeNote(undefined);
  }
  return head;
}
