import { groupBy } from "../collections.js";
import type { Objection } from "../model/language.js";
import { pathOfTest } from "../model/suite.js";
import { code } from "../words.js";
import { newId, type SuiteChange } from "./suite-change.js";

/** No file gets a new error. An error counts as old if one of the files that its code came from had it. */
export function compileParity(outcome: SuiteChange): Objection[] {
  const { before, after, touched } = outcome;
  const problems = after.problems(touched);
  if (problems.length === 0) return [];

  const known = groupBy(before.problems(touched), ({ message }) => message);
  const ids = before.files.flatMap(({ tests }) => tests.map(({ id }) => id));
  const arrivals = groupBy(ids, (id) => pathOfTest(newId(outcome, id)));
  return problems.flatMap(({ path, message }) => {
    const tests = arrivals.get(path) ?? [];
    // A shared module has no tests to say where its code came from: it may be any file that was touched.
    const sources = tests.length > 0 || !touched.has(path) ? new Set([path, ...tests.map(pathOfTest)]) : touched;
    if (known.get(message)?.some((problem) => sources.has(problem.path))) return [];
    return { tests, reason: `${code(path)} would have a new error: ${message}. Move the file by hand.` };
  });
}
