import { groupBy } from "../../collections.js";
import { nameOfTest, pathOfTest, type Test } from "../../model/suite.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

/** A move can make another test the original, so a baseline identifies a copy by several tests of its group. */
const KEYS = 10;

export const duplicateTests: QualityRule = {
  name: "duplicate-tests",
  severity: "warning",
  docs: `Two tests have the same code, apart from their names, local names and comments.

Often one was copied and never changed, so the case that its name promises is not tested. Change it, or delete it.

Tests count as the same only if their names refer to the same definitions, and they run with the same fixtures, hooks,
marks and parameters. The later one is reported. If only some files are checked, the one in those files is reported.`,

  *check({ suite, facts, tests }) {
    const wanted = new Set(tests);
    const all = suite.files.flatMap((file) => file.tests);
    const sameCode = duplicatesBy(all, facts.normalizedHashOf).filter((group) =>
      group.some((test) => wanted.has(test)),
    );
    for (const group of sameCode.flatMap((candidates) => duplicatesBy(candidates, facts.setupHashOf))) {
      const [original, ...copies] = group.sort((a, b) => Number(wanted.has(a)) - Number(wanted.has(b)));
      if (!original) continue;
      for (const copy of copies) {
        const name = pathOfTest(copy.id) === pathOfTest(original.id) ? nameOfTest(original.id) : original.id;
        const message = `This test does the same as ${code(name)}.`;
        yield { ...facts.extentOf(copy), tests: [copy, ...group.slice(0, KEYS)], message };
      }
    }
  },
};

function duplicatesBy(tests: readonly Test[], keyOf: (test: Test) => string | undefined): Test[][] {
  return [...groupBy(tests, keyOf)].flatMap(([key, group]) => (key !== undefined && group.length > 1 ? [group] : []));
}
