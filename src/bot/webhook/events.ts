import type { Probot } from "probot";
import { FIX_BUTTON, isBotBranch, sourceOfCheck } from "../github/source.js";
import type { Job, JobTask } from "../queue/job.js";
import { commandIn } from "./command.js";

interface Event {
  readonly id: string;
  readonly payload: {
    readonly installation?: { readonly id: number } | undefined;
    readonly repository: { readonly id: number; readonly full_name: string };
  };
}

const PULL_REQUEST_EVENTS = [
  "pull_request.opened",
  "pull_request.reopened",
  "pull_request.synchronize",
  "pull_request.ready_for_review",
  "pull_request.converted_to_draft",
  "pull_request.edited",
  "pull_request.closed",
] as const;

/** Turns webhook events into jobs. Nothing here calls GitHub. */
export function routeEvents(app: Probot, add: (job: Job) => Promise<void>): void {
  async function enqueue({ id: delivery, payload: { installation, repository } }: Event, task: JobTask): Promise<void> {
    if (!installation) return;
    const { id, full_name: name } = repository;
    await add({ version: 1, delivery, installation: installation.id, repository: { id, name }, task });
  }

  app.on([...PULL_REQUEST_EVENTS], async (event) => {
    const { payload } = event;
    const { head, number } = payload.pull_request;
    // A user's commit on a bot branch needs a check run. Otherwise a required check would block the merge.
    const hasUserCommit = payload.sender.type !== "Bot" && ["opened", "synchronize"].includes(payload.action);
    if (head.repo?.id === payload.repository.id && isBotBranch(head.ref) && !hasUserCommit) return;
    // The only edit that changes the pull request's files is a new base branch.
    if (payload.action === "edited" && !payload.changes?.base) return;
    await enqueue(event, { kind: "sync", source: number });
  });

  app.on("push", async (event) => {
    const { ref, deleted, repository } = event.payload;
    if (deleted || ref !== `refs/heads/${repository.default_branch}`) return;
    await enqueue(event, { kind: "sync", source: "default" });
  });

  app.on("issue_comment.created", async (event) => {
    const { issue, comment } = event.payload;
    if (!issue.pull_request || !comment.user || comment.user.type === "Bot") return;
    const words = commandIn(comment.body);
    if (words === undefined) return;
    await enqueue(event, { kind: "command", pull: issue.number, comment: comment.id, user: comment.user.login, words });
  });

  app.on("check_run.rerequested", async (event) => {
    const source = sourceOfCheck(event.payload.check_run.external_id);
    if (source) await enqueue(event, { kind: "sync", source, request: { action: "rerun" } });
  });

  app.on("check_run.requested_action", async (event) => {
    const { check_run, requested_action, sender } = event.payload;
    const source = sourceOfCheck(check_run.external_id);
    if (!source || requested_action?.identifier !== FIX_BUTTON.identifier) return;
    await enqueue(event, { kind: "button", source, user: sender.login });
  });

  app.on("check_suite.rerequested", (event) =>
    enqueue(event, { kind: "rerun-all", sha: event.payload.check_suite.head_sha }),
  );
}
