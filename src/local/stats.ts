import { type StatsReport, stats } from "../engine/tools/stats.js";
import { LANGUAGES } from "../languages/all.js";
import { type Checkout, noTestsIn } from "./open.js";

export async function statsOfCheckout({ tree, config, scope }: Checkout): Promise<StatsReport> {
  const figures = await stats(tree, LANGUAGES, config, { scope });
  if (figures.files.length === 0) throw noTestsIn(scope);
  return { schemaVersion: 1, target: config.target, ...figures };
}
