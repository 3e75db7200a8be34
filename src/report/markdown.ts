import { groupBy } from "../engine/collections.js";
import type { Finding } from "../engine/model/finding.js";
import type { HeldBack } from "../engine/model/op.js";
import type { CheckReport, FixReport, Move, Proof, Pyramid } from "../engine/model/report.js";
import { TIERS } from "../engine/model/tier.js";
import { count, percent } from "../engine/words.js";
import { code, type MarkdownBlock, type MarkdownList, render, table, text } from "./markdown-text.js";
import { heldFiles, movedTestsText, proofProperties, remainingFindings } from "./view.js";

/** The parts of the reports that the Markdown shows. */
export type FixSummary = Pick<FixReport, "moves" | "remaining" | "heldBack" | "findings" | "pyramid" | "proof">;
export type CheckSummary = Pick<CheckReport, "findings" | "pyramid" | "excused">;

export function fixMarkdown(report: FixSummary): string {
  return render(["## fix-tests", markdownHeadline(report), ...fixBlocks(report)]);
}

export function checkMarkdown({ findings, pyramid }: CheckSummary): string {
  const headline = findings.length === 0 ? "Every test is in place." : `${count(findings.length, "finding")}.`;
  return render(["## fix-tests", headline, pyramidTable({ Tests: pyramid }), findingList("Findings", findings)]);
}

export function markdownHeadline(report: FixSummary): string {
  if (report.moves.length === 0) return "Nothing to move.";
  const later = report.remaining > 0 ? ` A later batch sorts the other ${count(report.remaining, "file")}.` : "";
  return `Sorts ${movedTestsText(report.moves)} by tier and subject.${later}`;
}

/** `others` is shown below the moves. */
export function fixBlocks(report: FixSummary, others?: MarkdownList): MarkdownBlock[] {
  return [
    pyramidTable({ Before: report.pyramid.before, After: report.pyramid.after }),
    { heading: "What moves, and why", items: [...groupBy(report.moves, ({ from }) => from)].map(moveItem) },
    others,
    report.moves.length > 0 ? proofSection(report.proof) : undefined,
    heldBackList(report.heldBack),
    findingList("Left for you", remainingFindings(report)),
  ];
}

export function pyramidTable(rows: Readonly<Record<string, Pyramid>>): string {
  const columns = [...TIERS, "unsorted"] as const;
  const cellsOf = ({ counts, score }: Pyramid) => [...columns.map((column) => counts[column]), percent(score)];
  const cells = Object.entries(rows).map(([label, pyramid]) => [label, cellsOf(pyramid)]);
  return table([...columns, "in their tier"], Object.fromEntries(cells));
}

export function findingList(heading: string, findings: readonly Finding[]): MarkdownList {
  const item = ({ path, line, message, rule }: Finding) =>
    `${code(`${path}:${line}`)} ${text(message)} (${code(rule)})`;
  return { heading, items: findings.map(item) };
}

export function heldBackList(heldBack: readonly HeldBack[]): MarkdownList {
  const items = heldFiles(heldBack).map(({ path, reasons }) => `${code(path)}: ${reasons.map(text).join(" ")}`);
  return { heading: "Held back", items };
}

function moveItem([from, moves]: readonly [string, readonly Move[]]): string {
  const ways = moves.map(({ to, tests, reasons }) => {
    const why = reasons.length > 0 ? ` — ${reasons.map((reason) => text(reason.replace(/\.$/, ""))).join("; ")}` : "";
    return `→ ${code(to)} (${count(tests, "test")})${why}`;
  });
  return ways.length === 1 ? `${code(from)} ${ways[0]}` : [code(from), ...ways].join("\n  - ");
}

function proofSection(proof: Proof): string {
  const level =
    proof.level === "run"
      ? "Level `run`: the changed files were analysed again, and the tests were run before and after."
      : "Level `static`: the changed files were analysed again. No test was run, so let your CI confirm the result.";
  const properties = proofProperties(proof).map(
    ([name, { holds, detail }]) => `- ${holds ? "✓" : "✗"} **${name}**: ${text(detail)}`,
  );
  return `### What was proved\n\n${level}\n\n${properties.join("\n")}`;
}
