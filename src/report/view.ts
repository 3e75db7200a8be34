import { groupBy, unique } from "../engine/collections.js";
import { layoutFor } from "../engine/layouts/choose.js";
import type { Layout } from "../engine/layouts/layout.js";
import type { Finding, Safety } from "../engine/model/finding.js";
import type { HeldBack } from "../engine/model/op.js";
import type { CheckReport, FixReport, Move, Proof, Property, Pyramid } from "../engine/model/report.js";
import type { Settings } from "../engine/model/settings.js";
import { TIERS } from "../engine/model/tier.js";
import type { Changes, Tree } from "../engine/tree/tree.js";
import { count } from "../engine/words.js";
import { type FileChange, fileChanges } from "./file-changes.js";

/** Whether `fix` resolves this kind of finding. */
export const isFixedBySorting = ({ rule }: Finding) => rule === "pyramid-level" || rule === "file-naming";

export const testsIn = (moves: readonly Pick<Move, "tests">[]) => moves.reduce((total, { tests }) => total + tests, 0);

export const movedFiles = (moves: readonly Move[]) => new Set(moves.map(({ from }) => from)).size;

export const movedTestsText = (moves: readonly Move[]) =>
  `${count(testsIn(moves), "test")} from ${count(movedFiles(moves), "file")}`;

/** Everything that the report of a command that changes files can show. */
export interface FixView<Report = FixReport> {
  readonly report: Report;
  readonly files: readonly FileChange[];
  readonly applied: boolean;
  readonly layout: Layout;
}

export type ChangeReport = Pick<FixReport, "schemaVersion"> & Partial<Pick<FixReport, "moves">>;

export function viewOf<Report extends ChangeReport>(
  { tree, config }: { readonly tree: Tree; readonly config: Settings },
  { changes, report }: { readonly changes: Changes; readonly report: Report },
  applied: boolean,
): FixView<Report> {
  return { report, files: fileChanges(tree, changes, report.moves ?? []), applied, layout: layoutFor(config) };
}

export function proofProperties(proof: Proof): [name: string, property: Property][] {
  return Object.entries({
    Parity: proof.parity,
    "Compile parity": proof.compileParity,
    Idempotence: proof.idempotence,
    Monotonicity: proof.monotonicity,
  });
}

/** Each file that is held back, with all its reasons. */
export function heldFiles(heldBack: readonly HeldBack[]) {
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
