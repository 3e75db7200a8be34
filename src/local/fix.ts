import { type FixResult, fix } from "../engine/pipeline.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import { cacheFor } from "../workspace/cache.js";
import { type Checkout, requireTestsInScope } from "./open.js";
import { type Progress, reporting } from "./progress.js";

export interface FixCheckoutOptions {
  readonly progress?: Progress | undefined;
}

/**
 * Plans and proves, with the real runner and formatter if the config asks for them. It writes only to the cache, if
 * `cache` is true.
 */
export async function fixCheckout(
  checkout: Checkout,
  { progress, cache }: FixCheckoutOptions & { readonly cache?: boolean | undefined } = {},
): Promise<FixResult> {
  const { tree, config, scope } = checkout;
  const options = await runOptions({ origin: checkout, config, progress });
  const result = await fix(tree, reporting(LANGUAGES, progress), config, {
    ...options,
    scope,
    cache: cache ? cacheFor(checkout.root) : undefined,
  });
  requireTestsInScope(checkout, result.report);
  return result;
}
