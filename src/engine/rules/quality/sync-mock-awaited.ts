import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const syncMockAwaited: QualityRule = {
  name: "sync-mock-awaited",
  severity: "error",
  runners: ["pytest"],
  docs: `A plain \`Mock\` or \`MagicMock\` replaces an async function.

\`\`\`python
client.fetch = Mock(return_value=3)  # \`fetch\` is an \`async def\`
\`\`\`

Awaiting its result raises \`TypeError\`. Code that catches errors hides this, and the test then passes on the wrong path.
Use \`AsyncMock\`, or give the mock a \`spec\`, so that it knows which methods are async.

A mock with a \`side_effect\`, or with a result that could be awaitable, is not reported.`,

  *check({ facts, tests }) {
    for (const { path, line, text, problem, origin } of tests.flatMap(facts.awaitedMocksOf)) {
      if (problem !== "sync") continue;
      const where = origin ? ` (${code(`${origin.path}:${origin.line}`)})` : "";
      const message = `${code(text)} is async${where}, but its mock cannot be awaited. Use \`AsyncMock\`.`;
      yield { path, line, about: text, message };
    }
  },
};
