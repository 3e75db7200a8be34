import { check } from "../engine/check.js";
import type { CheckReport } from "../engine/model/report.js";
import { LANGUAGES } from "../languages/all.js";
import { type Checkout, requireTestsInScope } from "./open.js";

export async function checkCheckout(checkout: Checkout): Promise<CheckReport> {
  const report = await check(checkout.tree, LANGUAGES, checkout.config, { scope: checkout.scope });
  requireTestsInScope(checkout, report);
  return report;
}
