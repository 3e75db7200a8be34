import { type MoveRequest, move } from "../engine/tools/move.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import type { Checkout } from "./open.js";
import type { Progress } from "./progress.js";

/** Plans and proves the move of the checkout's one file, or of the named tests in it. It writes nothing. */
export async function moveInCheckout(checkout: Checkout, request: Omit<MoveRequest, "path">, progress?: Progress) {
  const { tree, config, scope } = checkout;
  progress?.("Planning and proving");
  const options = await runOptions({ origin: checkout, config, progress });
  return move(tree, LANGUAGES, config, { ...request, path: scope?.[0] ?? "" }, options);
}
