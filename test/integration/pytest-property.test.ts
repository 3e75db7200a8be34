// fix-tests: scenario-name-ok
import fc from "fast-check";
import { expect, it } from "vitest";
import { sortSafely } from "../support/cases.js";
import { pytestSuites } from "../support/pytest-suites.js";
import { baseProject } from "../support/txtar.js";

const numRuns = Number(process.env.PROPERTY_RUNS ?? 12);
const seed = Number(process.env.PROPERTY_SEED ?? 3);

it(
  "keeps the outcomes of generated pytest suites, and settles",
  async () => {
    const kinds = new Set();
    const property = fc.asyncProperty(pytestSuites, fc.constantFrom("split", "keep"), async (suite, mixed) => {
      const files = { ...baseProject("pytest"), ...suite };
      const { report } = await sortSafely({ runner: "pytest", files, config: { mixed } });
      for (const { kind } of report.ops) kinds.add(kind);
    });
    await fc.assert(property, { numRuns, seed, endOnFailure: true });
    expect([...kinds]).toEqual(expect.arrayContaining(["adopt", "flatten", "relocate", "split", "merge", "rename"]));
  },
  numRuns * 30_000,
);
