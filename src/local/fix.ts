import { type FixResult, fix } from "../engine/pipeline.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import { cacheFor } from "../workspace/cache.js";
import { type Checkout, requireTestsInScope } from "./open.js";
import { type Progress, withProgressReports } from "./progress.js";

interface FixCheckoutOptions {
  readonly progress?: Progress | undefined;
  readonly cache?: boolean | undefined;
}

/** Plans and proves, with the real runner and formatter if the config asks for them. Writes at most to the cache. */
export async function fixCheckout(checkout: Checkout, request: FixCheckoutOptions = {}): Promise<FixResult> {
  const { tree, config, scope, root } = checkout;
  const runners = await runOptions({ origin: checkout, config, progress: request.progress });
  const cache = request.cache ? cacheFor(root) : undefined;
  const result = await fix(tree, withProgressReports(LANGUAGES, request.progress), config, {
    ...runners,
    scope,
    cache,
  });
  requireTestsInScope(checkout, result.report);
  return result;
}
