import type { Logger } from "pino";
import type { Repo } from "../github/client.js";
import type { Job, JobTask } from "../queue/job.js";
import type { JobLock } from "../queue/job-lock.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import type { ScratchFolders } from "./scratch.js";

/** The operator's settings. */
export interface OperatorPolicy {
  readonly sandbox: Sandbox;
  readonly cloneMb: number;
  /** Globs of `owner/name`: the repositories whose own code may be run. */
  readonly allowRun: readonly string[];
  readonly signCommits: boolean;
}

/** Everything that one job needs. */
export interface JobContext {
  readonly job: Job;
  readonly repo: Repo;
  readonly lock: JobLock;
  readonly policy: OperatorPolicy;
  readonly scratch: ScratchFolders;
  readonly log: Logger;
  /** Queues more work for the same delivery. */
  enqueue(task: JobTask): Promise<void>;
}
