import { type FakeRequest, fake } from "../engine/tools/fake.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import type { Checkout } from "./open.js";

/** Generates the fake, and formats it if the config has a `formatCommand`. It writes nothing. */
export async function fakeInCheckout(checkout: Checkout, request: FakeRequest) {
  return fake(checkout.tree, LANGUAGES, request, await runOptions({ origin: checkout, config: checkout.config }));
}
