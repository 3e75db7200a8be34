import type { Finding } from "../../engine/model/finding.js";
import { clip } from "../../report/markdown-text.js";
import type { Repo } from "./client.js";
import { ignoreStatus } from "./errors.js";
import type { SourceHead } from "./head.js";
import { type CheckSource, externalId, FIX_BUTTON, sourceOfCheck } from "./source.js";

export interface CheckResult {
  readonly conclusion: "success" | "neutral" | "failure" | "skipped" | "cancelled";
  readonly title: string;
  /** Markdown, of at most `MAX_SUMMARY_BYTES`. */
  readonly summary: string;
  readonly annotations?: readonly Finding[];
  readonly fixButton?: boolean;
}

export interface CheckRun {
  readonly id: number;
  readonly source: CheckSource | undefined;
  readonly externalId: string | null;
  readonly completed: boolean;
  readonly annotated: boolean;
}

export const MAX_SUMMARY_BYTES = 65_535;
/** This takes ten requests. More would use up too much of the installation's 500 writes per hour. */
export const MAX_ANNOTATIONS = 500;
const ANNOTATIONS_PER_REQUEST = 50;
const NAME = "fix-tests";

/** Our check runs on a commit, newest first. */
export async function listChecks(repo: Repo, sha: string): Promise<CheckRun[]> {
  const filter = { ref: sha, check_name: NAME, app_id: repo.bot.appId, filter: "all", per_page: 100 } as const;
  const runs = repo.api.paginate(repo.api.rest.checks.listForRef, { ...repo.params, ...filter });
  return ((await ignoreStatus([404, 422], runs)) ?? [])
    .map(({ id, external_id, status, output }) => ({
      id,
      source: sourceOfCheck(external_id),
      externalId: external_id,
      completed: status === "completed",
      annotated: output.annotations_count > 0,
    }))
    .sort((a, b) => b.id - a.id);
}

/**
 * Finds or creates the head's check run. Annotations cannot be deleted, so a re-run gets a new check run. `rerun` is
 * the delivery id of the re-run request.
 */
export async function openCheck(repo: Repo, { source, sha }: Pick<SourceHead, "source" | "sha">, rerun?: string) {
  const id = externalId(source, rerun);
  const runs = (await listChecks(repo, sha)).filter((run) => run.source === source);
  const known = runs.find((run) => !run.completed) ?? runs.find((run) => !rerun || run.externalId === id);
  if (known) return known;
  const fields = { name: NAME, head_sha: sha, external_id: id, status: "in_progress" } as const;
  const { data } = await repo.api.rest.checks.create({ ...repo.params, ...fields });
  return { id: data.id, source, externalId: id, completed: false, annotated: false };
}

export async function completeCheck(repo: Repo, run: CheckRun, result: CheckResult): Promise<void> {
  const target = { ...repo.params, check_run_id: run.id };
  const output = { title: clip(result.title, 255), summary: result.summary };
  const unsent = await unsentAnnotations(repo, run, result.annotations ?? []);
  while (unsent.length > ANNOTATIONS_PER_REQUEST) {
    const annotations = unsent.splice(0, ANNOTATIONS_PER_REQUEST);
    await repo.api.rest.checks.update({ ...target, output: { ...output, annotations } });
  }
  await repo.api.rest.checks.update({
    ...target,
    status: "completed",
    conclusion: result.conclusion,
    output: { ...output, annotations: unsent },
    actions: result.fixButton ? [FIX_BUTTON] : [],
  });
}

/** GitHub appends annotations on each update, so skip those that an earlier attempt sent. */
async function unsentAnnotations(repo: Repo, run: CheckRun, findings: readonly Finding[]) {
  const parameters = { ...repo.params, check_run_id: run.id, per_page: 100 };
  const sent = run.annotated ? await repo.api.paginate(repo.api.rest.checks.listAnnotations, parameters) : [];
  const keyOf = ({ path, start_line, title, message }: Readonly<Record<string, unknown>>) =>
    JSON.stringify([path, start_line, title, message]);
  const wanted = new Map(findings.map(annotationOf).map((annotation) => [keyOf(annotation), annotation]));
  for (const annotation of sent) wanted.delete(keyOf(annotation));
  return [...wanted.values()].slice(0, Math.max(MAX_ANNOTATIONS - sent.length, 0));
}

function annotationOf({ path, line, severity, rule, message }: Finding) {
  return {
    path,
    start_line: Math.max(line, 1),
    end_line: Math.max(line, 1),
    annotation_level: severity === "error" ? "failure" : "warning",
    title: clip(rule, 255),
    message: clip(message, 4000),
  } as const;
}
