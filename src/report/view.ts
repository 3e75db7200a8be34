import type { FixReport, Proof, Property } from "../engine/model/report.js";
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

export function headline({ report, files, applied }: FixView): string {
  const held = new Set(report.heldBack.map(({ path }) => path)).size;
  const rest = held > 0 ? ` ${count(held, "file is", "files are")} held back.` : "";
  if (files.length === 0) return `Nothing to move.${rest}`;
  const tests = report.moves.reduce((total, move) => total + move.tests, 0);
  const origins = new Set(report.moves.map(({ from }) => from)).size;
  const what = origins > 0 ? `${count(tests, "test")} from ${count(origins, "file")}` : count(files.length, "file");
  return `${applied ? "Sorted" : "Would sort"} ${what}.${rest}`;
}
