import { NoTestsError } from "../engine/errors.js";
import { type StatsReport, stats } from "../engine/tools/stats.js";
import { code, listed } from "../engine/words.js";
import { LANGUAGES } from "../languages/all.js";
import { RUNNERS } from "../runners/all.js";
import type { Checkout } from "./open.js";

export async function statsOfCheckout({ tree, config, scope }: Checkout): Promise<StatsReport> {
  const figures = await stats(tree, LANGUAGES, config, { scope });
  if (figures.files.length === 0) throw new NoTestsError(scope && listed(scope.map(code)), RUNNERS);
  return { schemaVersion: 1, target: config.target, ...figures };
}
