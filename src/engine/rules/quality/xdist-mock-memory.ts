import { code, count, listed } from "../../words.js";
import type { QualityRule } from "../rule.js";

const MANY_MOCKS = 3;

export const xdistMockMemory: QualityRule = {
  name: "xdist-mock-memory",
  severity: "off",
  runners: ["pytest"],
  docs: `A class that creates three or more mocks lacks the mark \`xdist_group\`, or a teardown that calls \`gc.collect()\`.

Mocks refer to each other in cycles, so they and their recorded arguments stay in memory until the collector
runs. Collecting after each test lowers the peak only if mocks hold large data, and it costs time in every test.
Measure both before you turn this on. The mark keeps the class on one worker, under \`--dist loadgroup\` only.

The fix adds both. It is safe if the project uses xdist. Otherwise it is unsafe, because pytest does not know the mark.`,

  *check({ facts, paths }) {
    for (const found of paths.flatMap(facts.mockingClassesIn)) {
      const { path, line, text: about, mocks, edits } = found;
      const lacks = [
        ...(found.isGrouped ? [] : ["the mark `xdist_group`"]),
        ...(found.collectsGarbage ? [] : ["a teardown that calls `gc.collect()`"]),
      ];
      if (mocks < MANY_MOCKS || lacks.length === 0) continue;
      const safety = found.isGrouped || facts.parallelism().isUsed() ? "safe" : "unsafe";
      const message = `${code(about)} creates ${count(mocks, "mock")}, and lacks ${listed(lacks)}.`;
      yield { path, line, about, message, fix: edits && { safety, edits } };
    }
  },
};
