import { type FakeRequest, fake } from "../engine/tools/fake.js";
import { runOptions } from "../execution/options.js";
import { LANGUAGES } from "../languages/all.js";
import type { Checkout } from "./open.js";

/** Makes the fake, formatted where the config has a `formatCommand`. It writes nothing. */
export async function fakeInCheckout(checkout: Checkout, request: FakeRequest): ReturnType<typeof fake> {
  return fake(checkout.tree, LANGUAGES, request, await runOptions({ origin: checkout, config: checkout.config }));
}
