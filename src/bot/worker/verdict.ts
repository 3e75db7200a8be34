import { ConfigError } from "../../config/config.js";
import { CONFIG_FILES } from "../../config/find.js";
import { NoTestsError, type UserError } from "../../engine/errors.js";
import type { Finding } from "../../engine/model/finding.js";
import type { HeldBack } from "../../engine/model/op.js";
import { count } from "../../engine/words.js";
import { checkSummary, commandFor } from "../../report/markdown-bot.js";
import { code, text } from "../../report/markdown-text.js";
import { MAX_ANNOTATIONS, MAX_SUMMARY_BYTES, type Verdict } from "../github/check-run.js";
import type { Head } from "../github/head.js";
import type { Analysis } from "./analyse.js";
import type { Result } from "./examine.js";
import type { Publication } from "./publish.js";

type Analysed = Extract<Result, { kind: "analysed" }>;

const RUN_DENIED =
  "The config asks to run the project's tests or formatter. The operator of this installation has not allowed that " +
  "for this repository (`FIX_TESTS_ALLOW_RUN`), so the proof is the static one, and nothing was formatted.";

export function verdictOn(head: Head, result: Result): Verdict {
  if (result.kind === "refused") return refusal(result.error, result.enforce);
  const { config, analysis, publication, runDenied } = result;
  const { findings, excused } = analysis.check;
  // The default branch's findings are all over the suite, where no diff would show them.
  const annotations = head.pull ? findings : [];
  const lead = [
    ...(publication && publication.kind !== "nothing" ? [sentenceOn(publication)] : []),
    ...advice(head, result),
    runDenied ? RUN_DENIED : undefined,
    excused ? `The baseline excuses ${count(excused, "finding")}.` : undefined,
    annotations.length > MAX_ANNOTATIONS ? `The first ${MAX_ANNOTATIONS} findings are annotated.` : undefined,
  ];
  const isClean = findings.length === 0 && publication?.kind !== "blocked";
  return {
    conclusion: findings.length > 0 && config.enforce ? "failure" : isClean ? "success" : "neutral",
    title: titleOf(result),
    summary: checkSummary(lead, { ...analysis, heldBack: heldBackIn(analysis) }, MAX_SUMMARY_BYTES),
    annotations,
    fixButton: findings.some(callsForSorting) && head.pull?.origin === "repository",
  };
}

/** The answer to a command. */
export function answerTo(head: Head, result: Result): string {
  if (result.kind === "refused") return `fix-tests could not do that. ${text(result.error.message)}`;
  const { analysis, publication } = result;
  const details = "The `fix-tests` check has the details.";
  if (!publication) return `${titleOf(result)}. ${details}`;
  if (publication.kind !== "nothing") return sentenceOn(publication);
  const heldBack = heldBackIn(analysis).length;
  if (heldBack > 0) return `Nothing could be moved: ${count(heldBack, "op")} had to be held back. ${details}`;
  return `There is nothing to do: no test file${head.pull ? " that was asked for" : ""} needs moving.`;
}

export function failureVerdict(cause: string, delivery: string): Verdict {
  const summary = `${text(cause)}\n\nRe-run this check to try again. The operator's logs have it as ${code(delivery)}.`;
  return { conclusion: "failure", title: "fix-tests could not finish", summary };
}

export const SUPERSEDED: Verdict = {
  conclusion: "cancelled",
  title: "Superseded",
  summary: "The branch moved on, or the pull request closed, before this check had finished.",
};

function refusal(error: UserError, enforce: boolean): Verdict {
  const summary = text(error.message);
  if (error instanceof NoTestsError) return { conclusion: "skipped", title: "No tests were found", summary };
  if (!(error instanceof ConfigError)) {
    return { conclusion: enforce ? "failure" : "neutral", title: "fix-tests could not do its job", summary };
  }
  const { path, line, reason: message } = error;
  return {
    conclusion: "failure",
    title: `${path} has an error on line ${line}`,
    summary: `${summary}\n\nThe config is read from the default branch. Mend it there, then re-run this check.`,
    annotations: CONFIG_FILES.includes(path) ? [{ rule: "config", path, line, severity: "error", message }] : [],
  };
}

function titleOf({ analysis: { check, testFiles } }: Analysed): string {
  const files = new Set(check.findings.map(({ path }) => path)).size;
  if (files > 0) return `${count(check.findings.length, "finding")} in ${count(files, "test file")}`;
  return testFiles === 0 ? "No test file is changed" : `${count(testFiles, "test file")} in order`;
}

function sentenceOn(publication: Exclude<Publication, { kind: "nothing" }>): string {
  switch (publication.kind) {
    case "proposed":
      return `#${publication.number} sorts the tests, and says what was proved.`;
    case "taken-over":
      return `Someone else has pushed to ${code(publication.branch)}, so it is left alone. Delete it to have it made afresh.`;
    case "blocked":
      return `The moves could not be offered. ${text(publication.reason)}`;
  }
}

function heldBackIn({ fix }: Analysis): readonly HeldBack[] {
  return fix && "report" in fix ? fix.report.heldBack : [];
}

/** How to mend what no proposal has taken on. */
function advice({ pull }: Head, { analysis: { check }, attempted }: Analysed): string[] {
  if (!pull) return [];
  const pathsOf = (findings: readonly Finding[]) => findings.map(({ path }) => path);
  const unsorted = pathsOf(check.findings.filter(callsForSorting)).filter((path) => !attempted(path));
  const mendable = pathsOf(check.findings.filter(({ fix }) => fix === "safe"));
  const ways = pull.origin === "repository" ? "press **Fix**, comment `/fix-tests`, or run" : "run";
  return [
    ...(unsorted.length > 0 ? [`To sort these files, ${ways}:`, commandFor("fix --apply", unsorted)] : []),
    ...(mendable.length > 0 ? ["Some findings have a safe fix:", commandFor("check --fix", mendable)] : []),
  ];
}

function callsForSorting({ rule }: Finding): boolean {
  return rule === "pyramid-level" || rule === "file-naming";
}
