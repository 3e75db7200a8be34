import * as z from "zod";
import { FatalError } from "./errors.js";

const number = z.int().positive();
const source = z.union([number, z.literal("default")]);

/** What a user requested, and the id of the comment to reply to. */
const request = z.object({ action: z.enum(["fix", "all", "report", "rerun"]), comment: number.optional() });

const task = z.discriminatedUnion("kind", [
  /** Brings the check run and the proposal of a source up to date. */
  z.object({ kind: z.literal("sync"), source, request: request.optional() }),
  z.object({ kind: z.literal("command"), pull: number, comment: number, user: z.string(), words: z.string() }),
  z.object({ kind: z.literal("button"), source, user: z.string() }),
  /** The "Re-run all checks" event has a commit, but no check run. */
  z.object({ kind: z.literal("rerun-all"), sha: z.string() }),
  /** Reports that a `sync` job failed its last attempt. */
  z.object({ kind: z.literal("give-up"), source, request: request.optional(), cause: z.string() }),
]);

const jobSchema = z.object({
  version: z.literal(1),
  delivery: z.string(),
  installation: number,
  /** The name is only for logs. The id stays the same if the repository is renamed. */
  repository: z.object({ id: number, name: z.string() }),
  task,
});

export type Job = Readonly<z.output<typeof jobSchema>>;
export type JobTask = Job["task"];
export type TaskOf<Kind extends JobTask["kind"]> = Extract<JobTask, { kind: Kind }>;
export type UserRequest = z.output<typeof request>;

export function parseJob(data: unknown): Job {
  const result = jobSchema.safeParse(data);
  if (result.success) return result.data;
  throw new FatalError(
    "This release reads jobs of version 1, but this job has another format. Upgrade, then retry it.",
  );
}

/** A lane is a queue. Slow jobs that clone go to `work`. Quick ones go to `replies`, so they do not have to wait. */
export const LANES = ["work", "replies"] as const;

export type Lane = (typeof LANES)[number];

export function laneOf({ task }: Job): Lane {
  return task.kind === "sync" ? "work" : "replies";
}

/** Jobs with the same key write to the same check runs and branch, so they never run concurrently. */
export function keyOf({ task, repository, delivery }: Job): string {
  return `${repository.id}-${task.kind === "sync" || task.kind === "give-up" ? task.source : delivery}`;
}
