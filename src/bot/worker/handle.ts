import type { GitHubApp } from "../github/client.js";
import { OutdatedError, RateLimitError } from "../github/errors.js";
import type { Consumer } from "../queue/consume.js";
import { Postponed } from "../queue/errors.js";
import type { Job, Task } from "../queue/job.js";
import { button, command, rerunAll } from "./commands.js";
import type { Context, Policy } from "./context.js";
import type { Scratch } from "./scratch.js";
import { giveUp, sync } from "./sync.js";

export interface Workshop {
  readonly app: GitHubApp;
  readonly policy: Policy;
  readonly scratch: Scratch;
  add(job: Job): Promise<void>;
}

const START_OVER_MS = 1000;

export function createHandler({ app, policy, scratch, add }: Workshop): Omit<Consumer, "observe"> {
  return {
    async handle(job, turn, log) {
      try {
        const repo = await app.open(job.installation, job.repository.id, turn.confirm);
        if (!repo) return "no-access";
        const enqueue = (task: Task) => add({ ...job, task });
        return await perform({ job, repo, turn, policy, scratch, log, enqueue }, job.task);
      } catch (error) {
        if (error instanceof OutdatedError) throw new Postponed(error.message, START_OVER_MS);
        if (!(error instanceof RateLimitError)) throw error;
        await turn.pauseInstallation(error.waitMs);
        throw new Postponed(error.message, error.waitMs);
      }
    },

    async onFinalFailure(job, cause) {
      const { task } = job;
      const report = { kind: "give-up", cause: cause.slice(0, 1000) } as const;
      if (task.kind === "sync") await add({ ...job, task: { ...task, ...report } });
      if (task.kind !== "command") return;
      await add({ ...job, task: { ...report, source: task.pull, request: { action: "fix", comment: task.comment } } });
    },
  };
}

function perform(context: Context, task: Task): Promise<string> {
  switch (task.kind) {
    case "sync":
      return sync(context, task);
    case "give-up":
      return giveUp(context, task);
    case "command":
      return command(context, task);
    case "button":
      return button(context, task);
    case "rerun-all":
      return rerunAll(context, task);
  }
}
