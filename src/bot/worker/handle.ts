import type { connectApp } from "../github/client.js";
import { OutdatedError, RateLimitError } from "../github/errors.js";
import type { JobConsumer } from "../queue/consume.js";
import { PostponedError } from "../queue/errors.js";
import type { Job, JobTask } from "../queue/job.js";
import { handleButton, handleCommand, handleRerunAll } from "./commands.js";
import type { JobContext } from "./context.js";
import { reportFailure, sync } from "./sync.js";

interface WorkerDeps extends Pick<JobContext, "policy" | "scratch"> {
  readonly app: ReturnType<typeof connectApp>;
  add(job: Job): Promise<void>;
}

const START_OVER_MS = 1000;

export function createHandler({ app, policy, scratch, add }: WorkerDeps): Omit<JobConsumer, "observe"> {
  return {
    async handle(job, lock, log) {
      try {
        const repo = await app.open(job.installation, job.repository.id, lock.confirm);
        if (!repo) return "no-access";
        const enqueue = (task: JobTask) => add({ ...job, task });
        return await runTask({ job, repo, lock, policy, scratch, log, enqueue }, job.task);
      } catch (error) {
        if (error instanceof OutdatedError) throw new PostponedError(error.message, START_OVER_MS);
        if (!(error instanceof RateLimitError)) throw error;
        await lock.pauseInstallation(error.waitMs);
        throw new PostponedError(error.message, error.waitMs);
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

function runTask(context: JobContext, task: JobTask): Promise<string> {
  switch (task.kind) {
    case "sync":
      return sync(context, task);
    case "give-up":
      return reportFailure(context, task);
    case "command":
      return handleCommand(context, task);
    case "button":
      return handleButton(context, task);
    case "rerun-all":
      return handleRerunAll(context, task);
  }
}
