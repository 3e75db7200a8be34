import { groupBy, unique } from "../engine/collections.js";
import type { Finding, Safety } from "../engine/model/finding.js";
import type { HeldBack } from "../engine/model/op.js";
import type { CheckReport, FixReport, Proof, Property, Pyramid } from "../engine/model/report.js";
import { TIERS } from "../engine/model/tier.js";
import { count } from "../engine/words.js";
import type { FileChange } from "./file-changes.js";

/** The rules whose findings `fix` resolves. */
const PLACEMENT = ["pyramid-level", "file-naming"];

/** All that a report of `fix` can show. */
export interface FixView {
  readonly report: FixReport;
  readonly files: readonly FileChange[];
  readonly applied: boolean;
}

export function propertiesOf(proof: Proof): [name: string, property: Property][] {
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

/** That a held-back file is out of place is said already, with the reason. */
export function leftForAPerson({ findings, heldBack }: Pick<FixReport, "findings" | "heldBack">): Finding[] {
  const held = new Set(heldBack.map(({ path }) => path));
  return findings.filter(({ path, rule }) => !(held.has(path) && PLACEMENT.includes(rule)));
}

export function fixHeadline({ report, files, applied }: FixView): string {
  const held = new Set(report.heldBack.map(({ path }) => path)).size;
  const rest = held > 0 ? ` ${count(held, "file is", "files are")} held back.` : "";
  if (files.length === 0) return `Nothing to move.${rest}`;
  const tests = report.moves.reduce((total, move) => total + move.tests, 0);
  const origins = new Set(report.moves.map(({ from }) => from)).size;
  const what = origins > 0 ? `${count(tests, "test")} from ${count(origins, "file")}` : count(files.length, "file");
  return `${applied ? "Sorted" : "Would sort"} ${what}.${rest}`;
}

export function checkHeadline({ findings, tests }: CheckReport): string {
  const files = new Set(findings.map(({ path }) => path)).size;
  const verdict = files > 0 ? `${count(findings.length, "finding")} in ${count(files, "file")}` : "no findings";
  return `Checked ${count(tests.length, "test")}: ${verdict}.`;
}

/** What else there is to know or to do after `check`, a sentence each. */
export function checkHints({ findings, excused, mending }: CheckReport): string[] {
  const hint = (safety: Safety, flag: string) => {
    const fixable = mending?.refused.length ? 0 : findings.filter(({ fix }) => fix === safety).length;
    return fixable > 0 ? [`\`fix-tests check ${flag}\` can mend ${count(fixable, "finding")}.`] : [];
  };
  const hidden = excused ? [`The baseline excuses ${count(excused, "finding")}.`] : [];
  const misplaced = findings.some(({ rule }) => PLACEMENT.includes(rule))
    ? ["`fix-tests fix` shows what can be moved."]
    : [];
  return [...hidden, ...misplaced, ...hint("safe", "--fix"), ...hint("unsafe", "--unsafe-fixes")];
}

/** The rows in which these pyramids are drawn, from the top down. */
export function placesIn(pyramids: readonly Pyramid[]): (keyof Pyramid["counts"])[] {
  return pyramids.some(({ counts }) => counts.unsorted > 0) ? [...TIERS.toReversed(), "unsorted"] : TIERS.toReversed();
}
