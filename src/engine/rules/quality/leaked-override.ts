import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const leakedOverride: QualityRule = {
  name: "leaked-override",
  severity: "error",
  docs: `A test or its set-up changes the environment or \`dependency_overrides\`, and nothing restores it.

\`\`\`python
def test_admin():
    app.dependency_overrides[current_user] = lambda: admin
\`\`\`

The tests that run later see the change, so they pass or fail by their order. Use \`monkeypatch.setenv\` and
\`monkeypatch.setitem\`, or \`vi.stubEnv\` with \`unstubEnvs\`, or undo the change in a teardown.

Any sign of a restore, in the test or in a fixture or hook around it, clears it. An app that is made for one test, and
what a module or a session fixture sets for all tests, are left alone.`,

  *check({ suite, tests }) {
    for (const { path, line, text } of tests.flatMap(suite.leaksOf)) {
      yield { path, line, about: text, message: `${code(text)} is set and never restored, so later tests see it.` };
    }
  },
};
