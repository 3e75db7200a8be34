import type { QualityRule } from "../rule.js";

export const perfTestInParallel: QualityRule = {
  name: "perf-test-in-parallel",
  severity: "warning",
  pytestOnly: true,
  docs: `A performance test is not skipped under pytest-xdist.

The workers compete for the processor, so its timings are noise and it fails at random.

A performance test has the mark \`performance\` or \`perf\`, or asserts that a measured time is short. Nothing
is reported if the project does not use xdist, if its parallel runs deselect the mark, or if the test uses the
\`benchmark\` fixture, which turns itself off.

The fix is safe. It adds the following, so give these tests a run of their own, with \`-n 0\`.

\`\`\`python
@pytest.mark.skipif("PYTEST_XDIST_WORKER" in os.environ, reason="timings need a serial run")
\`\`\``,

  *check({ inspector, tests }) {
    for (const test of tests) {
      const timing = inspector.pytest?.parallelTimingOf(test);
      if (!timing) continue;
      const message = `This test ${timing.sign}, and is not skipped under xdist, where timings are noise.`;
      yield { ...inspector.extentOf(test), fix: timing.fix, message };
    }
  },
};
