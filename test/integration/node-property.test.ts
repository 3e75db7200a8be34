// fix-tests: scenario-name-ok
import fc from "fast-check";
import { expect, it } from "vitest";
import { sortSafely } from "../support/cases.js";
import { nodeSuites } from "../support/node-suites.js";
import { baseProject } from "../support/txtar.js";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 4);
const seed = Number(process.env.PROPERTY_SEED ?? 4);

it.each(["vitest", "jest"])(
  "keeps the outcomes of generated %s suites, and settles",
  async (runner) => {
    const kinds = new Set();
    const property = fc.asyncProperty(nodeSuites(runner), async (suite) => {
      const { report } = await sortSafely({
        runner,
        files: { ...baseProject(runner), ...suite },
        config: { mixed: "split" },
      });
      for (const { kind } of report.ops) kinds.add(kind);
    });
    await fc.assert(property, { numRuns, seed, endOnFailure: true });
    expect([...kinds]).toEqual(expect.arrayContaining(["relocate", "split", "merge", "rename"]));
  },
  numRuns * 60_000,
);
