import { ConfigError } from "../../config/error.js";
import { CONFIG_FILES } from "../../config/find.js";
import { NoTestsError, type UserError } from "../../engine/errors.js";
import type { Finding } from "../../engine/model/finding.js";
import type { HeldBack } from "../../engine/model/op.js";
import { count } from "../../engine/words.js";
import { checkSummary, commandFor } from "../../report/markdown-bot.js";
import { code, text } from "../../report/markdown-text.js";
import { baselineNote, isFixedBySorting } from "../../report/view.js";
import { type CheckResult, MAX_ANNOTATIONS, MAX_SUMMARY_BYTES } from "../github/check-run.js";
import type { SourceHead } from "../github/head.js";
import type { CommitAnalysis } from "./analyse.js";
import type { HeadResult } from "./process-head.js";
import type { PublishResult } from "./publish.js";

type Analysed = Extract<HeadResult, { kind: "analysed" }>;

const RUN_DENIED =
  "The config asks to run the project's tests or formatter. The operator of this installation has not allowed that " +
  "for this repository (`FIX_TESTS_ALLOW_RUN`), so only the static proof was used, and nothing was formatted.";

export function checkResultFor(head: SourceHead, result: HeadResult): CheckResult {
  if (result.kind === "refused") return errorCheckResult(result.error, result.enforce);
  const { config, analysis, published, runDenied } = result;
  const { findings, excused } = analysis.check;
  // Annotations are shown in a diff, and the default branch has none.
  const annotations = head.pull ? findings : [];
  const lead = [
    ...(published && published.kind !== "nothing" ? [describePublishResult(published)] : []),
    ...fixInstructions(head, result),
    runDenied ? RUN_DENIED : undefined,
    ...baselineNote(excused),
    annotations.length > MAX_ANNOTATIONS ? `The first ${MAX_ANNOTATIONS} findings are annotated.` : undefined,
  ];
  const isClean = findings.length === 0 && published?.kind !== "blocked";
  return {
    conclusion: findings.length > 0 && config.enforce ? "failure" : isClean ? "success" : "neutral",
    title: titleOf(result),
    summary: checkSummary(lead, { ...analysis, heldBack: heldBackIn(analysis) }, MAX_SUMMARY_BYTES),
    annotations,
    fixButton: findings.some(isFixedBySorting) && head.pull?.origin === "repository",
  };
}

export function commandReply(head: SourceHead, result: HeadResult): string {
  if (result.kind === "refused") return `fix-tests could not do that. ${text(result.error.message)}`;
  const { analysis, published } = result;
  const details = "The `fix-tests` check has the details.";
  if (!published) return `${titleOf(result)}. ${details}`;
  if (published.kind !== "nothing") return describePublishResult(published);
  const heldBack = heldBackIn(analysis).length;
  if (heldBack > 0) return `Nothing could be moved: ${count(heldBack, "change")} had to be held back. ${details}`;
  return `There is nothing to do: no ${head.pull ? "requested " : ""}test file needs moving.`;
}

export function failedCheckResult(cause: string, delivery: string): CheckResult {
  const summary = `${text(cause)}\n\nRe-run this check to try again. The operator can find the job in the logs under ${code(delivery)}.`;
  return { conclusion: "failure", title: "fix-tests could not finish", summary };
}

export const SUPERSEDED: CheckResult = {
  conclusion: "cancelled",
  title: "Superseded",
  summary: "The branch got a new commit, or the pull request was closed, before this check finished.",
};

function errorCheckResult(error: UserError, enforce: boolean): CheckResult {
  const summary = text(error.message);
  if (error instanceof NoTestsError) return { conclusion: "skipped", title: "No tests were found", summary };
  if (!(error instanceof ConfigError)) {
    return { conclusion: enforce ? "failure" : "neutral", title: "fix-tests could not do its job", summary };
  }
  const { path, line, reason: message } = error;
  return {
    conclusion: "failure",
    title: `${path} has an error on line ${line}`,
    summary: `${summary}\n\nThe config is read from the default branch. Fix it there, then re-run this check.`,
    annotations: CONFIG_FILES.includes(path) ? [{ rule: "config", path, line, severity: "error", message }] : [],
  };
}

function titleOf({ analysis: { check, testFiles } }: Analysed): string {
  const files = new Set(check.findings.map(({ path }) => path)).size;
  if (files > 0) return `${count(check.findings.length, "finding")} in ${count(files, "test file")}`;
  return testFiles === 0 ? "No test files changed" : `${count(testFiles, "test file")} with no findings`;
}

function describePublishResult(published: Exclude<PublishResult, { kind: "nothing" }>): string {
  switch (published.kind) {
    case "proposed":
      return `#${published.number} sorts the tests, and shows what was proved.`;
    case "taken-over":
      return `Someone else has pushed to ${code(published.branch)}, so the bot no longer updates it. Delete the branch, and the bot will recreate it.`;
    case "blocked":
      return `The moves could not be offered. ${text(published.reason)}`;
  }
}

function heldBackIn({ fix }: CommitAnalysis): readonly HeldBack[] {
  return fix && "report" in fix ? fix.report.heldBack : [];
}

/** Tells the user how to fix the findings that no proposal covers. */
function fixInstructions({ pull }: SourceHead, { analysis: { check }, attempted }: Analysed): string[] {
  if (!pull) return [];
  const pathsOf = (findings: readonly Finding[]) => findings.map(({ path }) => path);
  const unsorted = pathsOf(check.findings.filter(isFixedBySorting)).filter((path) => !attempted(path));
  const fixable = pathsOf(check.findings.filter(({ fix }) => fix === "safe"));
  const ways = pull.origin === "repository" ? "press **Fix**, comment `/fix-tests`, or run" : "run";
  return [
    ...(unsorted.length > 0 ? [`To sort these files, ${ways}:`, commandFor("fix --apply", unsorted)] : []),
    ...(fixable.length > 0 ? ["Some findings have a safe fix:", commandFor("check --fix", fixable)] : []),
  ];
}
