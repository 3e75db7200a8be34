import { type FixResult, fix } from "../engine/pipeline.js";
import { LANGUAGES } from "../languages/all.js";
import { runOptions } from "../runners/options.js";
import { type Checkout, requireTestsInScope } from "./open.js";

export interface FixCheckoutOptions {
  /** Hears what is going on, as a short phrase. */
  readonly progress?: ((activity: string) => void) | undefined;
}

/** Plans and proves, with the real runner and formatter where the config asks for them. It writes nothing. */
export async function fixCheckout(checkout: Checkout, { progress }: FixCheckoutOptions = {}): Promise<FixResult> {
  const { tree, config, scope } = checkout;
  progress?.("Planning and proving");
  const options = await runOptions({ origin: checkout, config, progress });
  const result = await fix(tree, LANGUAGES, config, { ...options, scope });
  requireTestsInScope(checkout, result.report);
  return result;
}
