import type { FixOptions } from "../engine/model/options.js";
import type { Group } from "../engine/model/report.js";
import { type FixResult, fix } from "../engine/pipeline.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import { type Checkout, requireTestsInScope } from "./open.js";
import type { Progress } from "./progress.js";

/** Makes a plan from which the user picks some groups. It writes nothing. */
export async function reviewCheckout(checkout: Checkout, progress: Progress | undefined) {
  const { tree, config, scope } = checkout;
  let listener = progress;
  listener?.("Planning and proving");
  const options = await runOptions({ origin: checkout, config, progress: (activity) => listener?.(activity) });
  const whole = await fix(tree, LANGUAGES, config, { ...options, scope });
  requireTestsInScope(checkout, whole.report);
  listener = undefined;

  const { groups } = whole.report;
  const only = async (chosen: readonly Group[], trial: FixOptions["trial"]): Promise<FixResult> => {
    if (chosen.length === groups.length) return whole;
    const shown = new Set(chosen.flatMap(({ ops }) => ops.map(({ to }) => to)));
    const refuse: FixOptions["refuse"] = ({ to }) =>
      shown.has(to)
        ? undefined
        : "It depends on a move that was left out. Run `fix` again to see what it would do now.";
    return fix(tree, LANGUAGES, config, { ...options, trial, refuse, scope: chosen.flatMap(({ paths }) => paths) });
  };
  // Each group has passed a real run as part of the whole plan. So a preview skips the run, and the user does not wait
  // between questions.
  const passed = options.trial && (async () => ({ differences: [], detail: "" }));
  return {
    groups,
    /** What this group would do alone. */
    preview: (group: Group) => only([group], passed),
    /** What these groups do together, proved again. */
    accept(chosen: readonly Group[], progress: Progress | undefined) {
      listener = progress;
      listener?.("Proving what you chose");
      return only(chosen, options.trial);
    },
  };
}
