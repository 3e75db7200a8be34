import { groupBy, unique } from "../engine/collections.js";
import type { Finding, Safety } from "../engine/model/finding.js";
import type { HeldBack } from "../engine/model/op.js";
import type { CheckReport, FixReport, Move, Proof, Property, Pyramid } from "../engine/model/report.js";
import { TIERS } from "../engine/model/tier.js";
import { count } from "../engine/words.js";
import type { FileChange } from "./file-changes.js";

/** Whether `fix` resolves this kind of finding. */
export const isFixedBySorting = ({ rule }: Finding) => rule === "pyramid-level" || rule === "file-naming";

export const testsIn = (moves: readonly Pick<Move, "tests">[]) => moves.reduce((total, { tests }) => total + tests, 0);

export const movedFiles = (moves: readonly Move[]) => new Set(moves.map(({ from }) => from)).size;

export const movedTestsText = (moves: readonly Move[]) =>
  `${count(testsIn(moves), "test")} from ${count(movedFiles(moves), "file")}`;

/** Everything that a report of `fix` can show. */
export interface FixView {
  readonly report: FixReport;
  readonly files: readonly FileChange[];
  readonly applied: boolean;
}

export function proofProperties(proof: Proof): [name: string, property: Property][] {
  return Object.entries({
    Parity: proof.parity,
    "Compile parity": proof.compileParity,
    Idempotence: proof.idempotence,
    Monotonicity: proof.monotonicity,
  });
}

/** A file that is held back, with all the reasons. */
export interface HeldFile {
  readonly path: string;
  readonly kinds: string;
  readonly reasons: readonly string[];
}

export function heldFiles(heldBack: readonly HeldBack[]): HeldFile[] {
  return [...groupBy(heldBack, ({ path }) => path)].map(([path, entries]) => ({
    path,
    kinds: unique(entries.map(({ kind }) => kind)).join(", "),
    reasons: unique(entries.map(({ reason }) => reason)),
  }));
}

/** The findings left after `fix`. Omits placement findings for held-back files, which are already listed. */
export function remainingFindings({ findings, heldBack }: Pick<FixReport, "findings" | "heldBack">): Finding[] {
  const held = new Set(heldBack.map(({ path }) => path));
  return findings.filter((finding) => !(held.has(finding.path) && isFixedBySorting(finding)));
}

export function fixHeadline({ report, files, applied }: FixView): string {
  const held = new Set(report.heldBack.map(({ path }) => path)).size;
  const rest = held > 0 ? ` ${count(held, "file is", "files are")} held back.` : "";
  if (files.length === 0) return `Nothing to move.${rest}`;
  const what = report.moves.length > 0 ? movedTestsText(report.moves) : count(files.length, "file");
  return `${applied ? "Sorted" : "Would sort"} ${what}.${rest}`;
}

export function checkHeadline({ findings, tests }: CheckReport): string {
  const files = new Set(findings.map(({ path }) => path)).size;
  const verdict = files > 0 ? `${count(findings.length, "finding")} in ${count(files, "file")}` : "no findings";
  return `Checked ${count(tests.length, "test")}: ${verdict}.`;
}

/** Hints to print after `check`, one sentence each. */
export function checkHints({ findings, excused, mending }: CheckReport): string[] {
  const hint = (safety: Safety, flag: string) => {
    const fixable = mending?.refused.length ? 0 : findings.filter(({ fix }) => fix === safety).length;
    return fixable > 0 ? [`\`fix-tests check ${flag}\` can fix ${count(fixable, "finding")}.`] : [];
  };
  const misplaced = findings.some(isFixedBySorting) ? ["`fix-tests fix` shows what can be moved."] : [];
  return [...baselineNote(excused), ...misplaced, ...hint("safe", "--fix"), ...hint("unsafe", "--unsafe-fixes")];
}

export function baselineNote(hidden: number | undefined): string[] {
  return hidden ? [`The baseline hides ${count(hidden, "finding")}.`] : [];
}

/** The rows to draw for these pyramids, from top to bottom. */
export function pyramidRows(pyramids: readonly Pyramid[]): (keyof Pyramid["counts"])[] {
  return pyramids.some(({ counts }) => counts.unsorted > 0) ? [...TIERS.toReversed(), "unsorted"] : TIERS.toReversed();
}
