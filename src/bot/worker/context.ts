import type { Logger } from "pino";
import type { Repo } from "../github/client.js";
import type { Job, Task } from "../queue/job.js";
import type { Turn } from "../queue/turn.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import type { Scratch } from "./scratch.js";

/** What the operator has chosen. */
export interface Policy {
  readonly sandbox: Sandbox;
  readonly cloneMb: number;
  /** Globs of `owner/name`: the repositories whose own code may be run. */
  readonly allowRun: readonly string[];
  readonly signCommits: boolean;
}

/** All that one job works with. */
export interface Context {
  readonly job: Job;
  readonly repo: Repo;
  readonly turn: Turn;
  readonly policy: Policy;
  readonly scratch: Scratch;
  readonly log: Logger;
  /** Queues more work for the same delivery. */
  enqueue(task: Task): Promise<void>;
}
