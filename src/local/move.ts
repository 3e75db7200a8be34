import type { Tier } from "../engine/model/tier.js";
import type { FixResult } from "../engine/pipeline.js";
import { move } from "../engine/tools/move.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import type { FixCheckoutOptions } from "./fix.js";
import type { Checkout } from "./open.js";

/** Plans and proves the move of the checkout's one file, or of what `name` names in it. It writes nothing. */
export async function moveInCheckout(
  checkout: Checkout,
  { name, tier }: { readonly name?: string | undefined; readonly tier: Tier },
  { progress }: FixCheckoutOptions = {},
): Promise<FixResult> {
  const { tree, config, scope } = checkout;
  progress?.("Planning and proving");
  const options = await runOptions({ origin: checkout, config, progress });
  return move(tree, LANGUAGES, config, { path: scope?.[0] ?? "", name, tier }, options);
}
