import * as z from "zod";
import { FatalError } from "./errors.js";

const number = z.int().positive();
const source = z.union([number, z.literal("default")]);

/** What a person asked for, and the comment that waits for an answer. */
const request = z.object({ action: z.enum(["fix", "all", "report", "rerun"]), comment: number.optional() });

const task = z.discriminatedUnion("kind", [
  /** Brings the check run and the proposal of a source up to date. */
  z.object({ kind: z.literal("sync"), source, request: request.optional() }),
  z.object({ kind: z.literal("command"), pull: number, comment: number, user: z.string(), words: z.string() }),
  z.object({ kind: z.literal("button"), source, user: z.string() }),
  /** "Re-run all checks" names a commit and no check run. */
  z.object({ kind: z.literal("rerun-all"), sha: z.string() }),
  /** Reports that a `sync` has finally failed. */
  z.object({ kind: z.literal("give-up"), source, request: request.optional(), cause: z.string() }),
]);

const jobSchema = z.object({
  version: z.literal(1),
  delivery: z.string(),
  installation: number,
  /** The name is for logs. The id survives a rename. */
  repository: z.object({ id: number, name: z.string() }),
  task,
});

export type Job = Readonly<z.output<typeof jobSchema>>;
export type Task = Job["task"];
export type TaskOf<Kind extends Task["kind"]> = Extract<Task, { kind: Kind }>;
export type Request = z.output<typeof request>;

export function parseJob(data: unknown): Job {
  const result = jobSchema.safeParse(data);
  if (result.success) return result.data;
  throw new FatalError(
    "This release reads jobs of version 1, and this one has another format. Upgrade, then retry it.",
  );
}

/** A job that clones waits for a free worker. The others take a few requests, and have a lane of their own. */
export const LANES = ["work", "replies"] as const;

export type Lane = (typeof LANES)[number];

export function laneOf({ task }: Job): Lane {
  return task.kind === "sync" ? "work" : "replies";
}

/** Jobs with the same key write to the same check runs and branch, so they never run at once. */
export function keyOf({ task, repository, delivery }: Job): string {
  return `${repository.id}-${task.kind === "sync" || task.kind === "give-up" ? task.source : delivery}`;
}
