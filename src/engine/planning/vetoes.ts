import { append } from "../collections.js";
import type { Objection } from "../model/language.js";
import { pathOfTest } from "../model/suite.js";
import { bisect } from "./bisect.js";
import { groupsOf, originsOf, type PlanStep } from "./step.js";

/** What the proof has ruled out so far. The next plan leaves it out, and reports it as held back. */
export class Vetoes {
  /** The files whose tests have been objected to. */
  readonly paths = new Set<string>();
  readonly #byAction = new Map<string, Map<string, string>>();

  /** `pins` are the tests that may not be touched at all, with the reason by id. */
  constructor(private readonly pins = new Map<string, string>()) {}

  copy(): Vetoes {
    const copy = new Vetoes(new Map(this.pins));
    for (const [action, reasons] of this.#byAction) copy.#byAction.set(action, new Map(reasons));
    for (const path of this.paths) copy.paths.add(path);
    return copy;
  }

  against(action: string, tests: readonly string[]): string | undefined {
    const reasons = this.#byAction.get(action);
    for (const id of tests) {
      const reason = this.pins.get(id) ?? reasons?.get(id);
      if (reason) return reason;
    }
    return undefined;
  }

  pin(steps: readonly PlanStep[], reason: string): void {
    for (const id of steps.flatMap(({ tests }) => tests)) this.pins.set(id, reason);
  }

  /** For a failure that names no test: finds the groups of steps that cause it, and pins all their tests. */
  async pinByBisecting(
    steps: readonly PlanStep[],
    reason: string,
    failureOf: (scope: ReadonlySet<string>) => Promise<string | undefined>,
  ): Promise<void> {
    const causes = await bisect(groupsOf(steps), reason, (groups) => failureOf(new Set(originsOf(groups.flat()))));
    for (const [group, failure] of causes) this.pin(group, failure);
  }

  /**
   * Vetoes the last step on each test that is objected to, so that the next plan keeps as much as it can. If the last
   * steps only changed the test's neighbours, they are all vetoed, unless one of them is already blamed.
   * Returns false if no objection can be traced to a step.
   */
  vetoCauses(steps: readonly PlanStep[], objections: readonly Objection[]): boolean {
    const trails = new Map<string, { step: PlanStep; direct: boolean }[]>();
    for (const step of steps) {
      for (const id of step.tests) append(trails, id, { step, direct: true });
      for (const id of step.otherTestsInFile) append(trails, id, { step, direct: false });
    }
    const blamed = new Map<PlanStep, string>();
    const suspected: { steps: PlanStep[]; reason: string }[] = [];
    for (const { tests, reason } of objections) {
      for (const id of tests) this.paths.add(pathOfTest(id));
      for (const trail of tests.map((id) => trails.get(id) ?? [])) {
        const last = trail.at(-1);
        const since = trail.slice(trail.findLastIndex(({ direct }) => direct) + 1);
        if (!last?.direct) suspected.push({ steps: since.map(({ step }) => step), reason });
        else if (!blamed.has(last.step)) blamed.set(last.step, reason);
      }
    }
    for (const { steps: suspects, reason } of suspected) {
      if (!suspects.some((step) => blamed.has(step))) for (const step of suspects) blamed.set(step, reason);
    }
    for (const [{ action, tests }, reason] of blamed) {
      const reasons = this.#byAction.get(action) ?? new Map<string, string>();
      for (const id of tests) reasons.set(id, reason);
      this.#byAction.set(action, reasons);
    }
    return blamed.size > 0;
  }
}
