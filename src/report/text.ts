import { compareText, groupBy } from "../engine/collections.js";
import type { Finding } from "../engine/model/finding.js";
import type { HeldBack } from "../engine/model/op.js";
import type { CheckReport, Move, Proof, Pyramid } from "../engine/model/report.js";
import type { Tier } from "../engine/model/tier.js";
import { count, percent } from "../engine/words.js";
import { verbOf } from "./file-changes.js";
import { escapeControls, type Terminal, wrapped } from "./terminal.js";
import {
  checkHeadline,
  checkHints,
  type FixView,
  fixHeadline,
  heldFiles,
  proofProperties,
  pyramidRows,
  remainingFindings,
  testsIn,
} from "./view.js";

const BAR_WIDTH = 30;
const SHORT_LIST = 10;

export function fixText(view: FixView, terminal: Terminal): string {
  const { report, files, applied } = view;
  const { before, after } = report.pyramid;
  const hasChanges = files.length > 0;
  const next = hasChanges && !applied ? ["Nothing was written: --diff shows the changes, and --apply makes them."] : [];
  return page([
    section("Moves", moveLines(report.moves, terminal), terminal),
    section("Other changes", otherChangeLines(view), terminal),
    section("Held back", heldBackLines(report.heldBack, terminal), terminal),
    section("Left for you", findingLines(remainingFindings(report), terminal), terminal),
    pyramidLines(hasChanges ? { before, after } : { tests: after }, terminal),
    hasChanges ? proofLines(report.proof, terminal) : [],
    [terminal.colors.bold(fixHeadline(view)), ...next],
  ]);
}

export function moveText(view: FixView, tier: Tier, terminal: Terminal): string {
  const { report, files, applied } = view;
  const moved = testsIn(report.moves);
  const headline =
    moved > 0
      ? `${applied ? "Moved and pinned" : "Would move and pin"} ${count(moved, "test")} to ${tier}.`
      : `It is already in ${tier}, and ${applied ? "is now pinned there" : "would be pinned"}.`;
  return page([
    section("Moves", moveLines(report.moves, terminal), terminal),
    section(moved > 0 ? "Other changes" : "Changes", otherChangeLines(view), terminal),
    section("Held back", heldBackLines(report.heldBack, terminal), terminal),
    moved > 0 ? proofLines(report.proof, terminal) : [],
    [terminal.colors.bold(files.length === 0 ? `It is already pinned in ${tier}.` : headline)],
  ]);
}

export function checkText(report: CheckReport, terminal: Terminal): string {
  const { fixed = [], refused = [] } = report.mending ?? {};
  const reasons = refused.map((finding) => ({ ...finding, message: finding.reason }));
  return page([
    section("Fixed", findingLines(fixed, terminal), terminal),
    section("Fixes that were not kept", findingLines(reasons, terminal), terminal),
    section("Findings", findingLines(report.findings, terminal), terminal),
    section("By rule", tallyLines(report.findings), terminal),
    pyramidLines({ tests: report.pyramid }, terminal),
    [terminal.colors.bold(checkHeadline(report)), ...checkHints(report)],
  ]);
}

export function page(sections: readonly (readonly string[])[]): string {
  const filled = sections.filter((lines) => lines.length > 0);
  return `${filled.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

export function section(heading: string, lines: readonly string[], { colors }: Terminal): string[] {
  return lines.length > 0 ? [colors.bold(heading), ...lines] : [];
}

/** Groups the files that move whole for the same reason, so that the reason is printed once. */
export function moveLines(moves: readonly Move[], { colors, width }: Terminal): string[] {
  const why = (reasons: readonly string[], indent: number) =>
    reasons.flatMap((reason) => wrapped(reason, indent, width).map(colors.dim));
  const way = ({ to, tests }: Move) =>
    `→ ${colors.green(escapeControls(to))} ${colors.dim(`(${count(tests, "test")})`)}`;

  const files = [...groupBy(moves, ({ from }) => from).values()];
  const alike = groupBy(files, (parts) => (parts.length === 1 ? parts[0]?.reasons.join("\n") : parts));
  return [...alike.values()].flatMap((group) => {
    const all = group.flat();
    const [first] = all;
    if (!first) return [];
    if (all.length === group.length) {
      const column = Math.max(...all.map(({ from }) => escapeControls(from).length));
      return [
        ...all.map((move) => `  ${escapeControls(move.from).padEnd(column)} ${way(move)}`),
        ...why(first.reasons, 6),
      ];
    }
    return [`  ${escapeControls(first.from)}`, ...all.flatMap((move) => [`    ${way(move)}`, ...why(move.reasons, 8)])];
  });
}

/** The changed files that are not the source or target of a move. */
function otherChangeLines({ report, files }: FixView): string[] {
  const moved = new Set(report.moves.flatMap(({ from, to }) => [from, to]));
  return files
    .filter(({ path }) => !moved.has(path))
    .map((file) => {
      const verb = verbOf(file);
      return `  ${verb.padEnd(8)}${escapeControls(verb === "moved" ? `${file.before?.path} → ${file.path}` : file.path)}`;
    });
}

function heldBackLines(heldBack: readonly HeldBack[], { colors, width }: Terminal): string[] {
  return [...groupBy(heldFiles(heldBack), ({ reasons }) => reasons.join("\n")).values()].flatMap((files) => [
    ...files.map(({ path, kinds }) => `  ${colors.yellow(escapeControls(path))} ${colors.dim(`(${kinds})`)}`),
    ...(files[0]?.reasons ?? []).flatMap((reason) => wrapped(reason, 6, width)),
  ]);
}

/** Sorted by severity, errors first, and then by rule. Findings with the same message are grouped. */
function findingLines(findings: readonly Finding[], { colors, width }: Terminal): string[] {
  const place = ({ path, line, severity, rule }: Finding) =>
    `  ${escapeControls(path)}:${line} ${(severity === "error" ? colors.red : colors.yellow)(severity)} ${colors.dim(rule)}`;
  const ordered = findings.toSorted((a, b) => compareText(a.severity, b.severity) || compareText(a.rule, b.rule));
  return [...groupBy(ordered, ({ message }) => message)].flatMap(([message, alike]) => [
    ...alike.map(place),
    ...wrapped(message, 6, width),
  ]);
}

/** The number of findings per rule. Shown only after a long list. */
function tallyLines(findings: readonly Finding[]): string[] {
  const rules = [...groupBy(findings, ({ rule }) => rule)].sort(([, a], [, b]) => b.length - a.length);
  const row = ([rule, { length }]: (typeof rules)[number]) => `  ${String(length).padStart(6)}  ${rule}`;
  return findings.length > SHORT_LIST ? rules.map(row) : [];
}

/** One column for each pyramid, and bars for the last. */
function pyramidLines(columns: Readonly<Record<string, Pyramid>>, { colors }: Terminal): string[] {
  const pyramids = Object.values(columns);
  const row = (name: string, cells: readonly unknown[]) =>
    name.padEnd(16) + cells.map((cell) => String(cell).padStart(8)).join("");
  const places = pyramidRows(pyramids);
  const last = (place: (typeof places)[number]) => pyramids.at(-1)?.counts[place] ?? 0;
  const most = Math.max(1, ...places.map(last));
  const lines = places.map((place) => {
    const bar = "█".repeat(Math.ceil((last(place) / most) * BAR_WIDTH));
    const cells = pyramids.map(({ counts }) => counts[place]);
    return row(`  ${place}`, cells) + (bar && `  ${(place === "unsorted" ? colors.yellow : colors.cyan)(bar)}`);
  });
  const scores = pyramids.map(({ score }) => percent(score));
  return [colors.bold(row("Pyramid", Object.keys(columns))), ...lines, row("  in their tier", scores)];
}

function proofLines(proof: Proof, terminal: Terminal): string[] {
  const { colors, width } = terminal;
  const lines = proofProperties(proof).flatMap(([name, { holds, detail }]) => {
    const [first = "", ...rest] = wrapped(detail, 20, width);
    return [`  ${holds ? colors.green("✓") : colors.red("✗")} ${name.padEnd(16)}${first.trimStart()}`, ...rest];
  });
  const heading =
    proof.level === "run"
      ? "Proved, and confirmed by running the tests"
      : "Proved statically (--verify run also runs the tests)";
  return section(heading, lines, terminal);
}
