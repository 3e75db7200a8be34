import type { Safety } from "../engine/model/finding.js";
import type { CheckReport, FixReport, Proof, Property, Pyramid } from "../engine/model/report.js";
import { TIERS } from "../engine/model/tier.js";
import { count } from "../engine/words.js";
import type { FileChange } from "./file-changes.js";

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
  return [...hidden, ...hint("safe", "--fix"), ...hint("unsafe", "--unsafe-fixes")];
}

/** The rows in which these pyramids are drawn, from the top down. */
export function placesIn(pyramids: readonly Pyramid[]): (keyof Pyramid["counts"])[] {
  return pyramids.some(({ counts }) => counts.unsorted > 0) ? [...TIERS.toReversed(), "unsorted"] : TIERS.toReversed();
}
