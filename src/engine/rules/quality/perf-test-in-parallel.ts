import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const perfTestInParallel: QualityRule = {
  name: "perf-test-in-parallel",
  severity: "warning",
  runners: ["pytest"],
  docs: `A performance test is not skipped under pytest-xdist.

The workers compete for the CPU, so its timings are unreliable and it fails at random.

A performance test has the mark \`performance\` or \`perf\`, or asserts that a measured time is short. Nothing
is reported if the project does not use xdist, if its parallel runs deselect the mark, or if the test uses the
\`benchmark\` fixture, which turns itself off.

The fix is safe. It adds the following mark, so run these tests separately, with \`-n 0\`.

\`\`\`python
@pytest.mark.skipif("PYTEST_XDIST_WORKER" in os.environ, reason="timings need a serial run")
\`\`\``,

  *check({ facts, tests }) {
    for (const test of tests) {
      const speedTest = facts.speedTestOf(test);
      if (!speedTest || !facts.parallelism().isUsed()) continue;
      const { marks, speedMark, fix } = speedTest;
      const runs = facts.parallelism().runs();
      if (runs.length > 0 && runs.every((run) => run.marks !== undefined && deselects(run.marks, marks))) continue;
      const evidence = speedMark ? `is marked ${code(speedMark)}` : "asserts that something is fast";
      const message = `This test ${evidence}, but is not skipped under xdist, where timings are unreliable.`;
      yield { ...facts.extentOf(test), fix, message };
    }
  },
};

/** Whether a `-m` expression leaves out a test with these marks. */
function deselects(expression: string, marks: readonly string[]): boolean {
  if (!/\bnot\b/.test(expression)) return !marks.some((name) => expression.includes(name));
  return marks.some((name) => new RegExp(`not\\s+(\\([^)]*)?\\b${name}\\b`).test(expression));
}
