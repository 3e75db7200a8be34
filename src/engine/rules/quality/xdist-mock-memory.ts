import { code, count, listed } from "../../words.js";
import type { QualityRule } from "../rule.js";

const MANY_MOCKS = 3;

export const xdistMockMemory: QualityRule = {
  name: "xdist-mock-memory",
  severity: "off",
  pytestOnly: true,
  docs: `A class that makes three or more mocks lacks the mark \`xdist_group\`, or a teardown that calls \`gc.collect()\`.

Mocks refer to each other in cycles, so they and the arguments that they recorded stay in memory until the collector
runs. Collecting after each test lowers the peak only where mocks hold large data, and it costs time in every test.
Measure both before you turn this on. The mark keeps the class on one worker, under \`--dist loadgroup\` only.

The fix adds both. It is safe where the project uses xdist, and otherwise unsafe, since the mark is unknown there.`,

  *check({ inspector, paths }) {
    for (const found of paths.flatMap((path) => inspector.pytest?.mockingClassesIn(path) ?? [])) {
      const { path, line, text: about, mocks, fix } = found;
      const lacks = [
        ...(found.isGrouped ? [] : ["the mark `xdist_group`"]),
        ...(found.collectsGarbage ? [] : ["a teardown that calls `gc.collect()`"]),
      ];
      if (mocks < MANY_MOCKS || lacks.length === 0) continue;
      yield {
        path,
        line,
        about,
        fix,
        message: `${code(about)} makes ${count(mocks, "mock")}, and lacks ${listed(lacks)}.`,
      };
    }
  },
};
